import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

/** The last that runs on Node 20. It has 300 dependencies, so only this test installs it. */
const VERDACCIO = "verdaccio@6.8.0";

/**
 * Starts an empty registry on loopback. Breakline's names are its own; other packages come from the
 * registry that npm is configured with. `settings` is a shell's prefix that points npm at it alone.
 */
export async function startRegistry(folder, shell) {
  mkdirSync(folder);
  writeFileSync(path.join(folder, "package.json"), '{ "private": true }');
  await shell(`npm install --ignore-scripts --prefer-offline ${VERDACCIO}`, folder);
  const upstream = (await shell("npm config get registry", folder)).trim();

  const own = { access: "$all", publish: "$all" };
  const { runServer } = createRequire(path.join(folder, "index.js"))("verdaccio");
  const server = await runServer({
    self_path: path.join(folder, "config.yaml"),
    storage: path.join(folder, "storage"),
    uplinks: { upstream: { url: upstream } },
    packages: { "@breakline/*": own, breakline: own, "**": { access: "$all", proxy: "upstream" } },
    max_body_size: "50mb",
    web: { enable: false },
    log: { type: "stdout", level: "fatal" },
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const host = `//127.0.0.1:${server.address().port}/`;
  const url = `http:${host}`;
  // npm publishes only with a token, though this registry asks for none.
  writeFileSync(path.join(folder, "npmrc"), `${host}:_authToken=none\n`);
  const variables = { userconfig: `${folder}/npmrc`, cache: `${folder}/cache`, registry: url };
  const exports = Object.entries(variables).map(([name, value]) => `npm_config_${name}="${value}"`);
  return {
    url,
    settings: `export ${exports.join(" ")} npm_config_update_notifier=false;`,
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
