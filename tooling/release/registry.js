import path from "node:path";
import { npm } from "./tarballs.js";

/** A registry that the user's npm has for the scope would win over --registry alone. */
function registryFlags(registry) {
  return [`--registry=${registry}`, `--@breakline:registry=${registry}`];
}

/** Whether the registry has this very tarball. Throws where it has another under that version. */
function isPublished({ id, file, integrity }, registry) {
  let published;
  try {
    const query = ["view", id, "dist.integrity", "--json", "--prefer-online"];
    published = JSON.parse(
      npm([...query, ...registryFlags(registry)], path.dirname(file), { quiet: true }),
    );
  } catch (error) {
    if (error.stdout?.includes('"E404"')) return false;
    throw new Error(`Could not ask ${registry} about ${id}.\n${error.stderr ?? error.message}`, {
      cause: error,
    });
  }
  if (published === integrity) return true;
  throw new Error(
    `${id} is already published with other contents. Add a changeset, and run \`npm run release:version\`.`,
  );
}

/** Publishes the tarballs in their order, but for those that an earlier run published. */
export function publishTarballs(tarballs, registry, { isDryRun = false } = {}) {
  // They go in order, so a run that was cut short has published the first few.
  let isResuming = true;
  for (const tarball of tarballs) {
    isResuming &&= isPublished(tarball, registry);
    if (!isResuming && !isDryRun) {
      npm(
        ["publish", tarball.file, "--access=public", ...registryFlags(registry)],
        path.dirname(tarball.file),
      );
    }
    const outcome = isDryRun ? "would be published" : "published";
    console.log(`${tarball.id} ${isResuming ? "is already there" : outcome}`);
  }
}
