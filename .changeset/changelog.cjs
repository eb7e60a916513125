// A changelog holds the changesets' own words, with no commit hashes and no bumps of dependencies.
module.exports = {
  getReleaseLine: ({ summary }) => `- ${summary.trim().replace(/\n(?=.)/g, "\n  ")}`,
  getDependencyReleaseLine: () => "",
};
