import { realDataPath } from "@breakline/reference";
import { expect, test } from "vitest";
import { breakline } from "../test/breakline.js";

test("the Nile changes once, at index 28, labelled 1899", async () => {
  const args = ["detect", realDataPath("tcpd/nile.csv"), "--method", "optimal"];
  const { changes } = JSON.parse((await breakline([...args, "--format", "json"])).stdout);
  expect(changes).toMatchObject([{ index: 28, time: "1899" }]);
  expect((await breakline(args)).stdout).toMatch(/\n +28 +1899 +mean +1,098 +850 /);
});
