// A changelog holds the changesets' own words, with no commit hashes and no bumps of dependencies.

/** Each paragraph becomes an item, and a list goes under the item before it. */
function item(paragraph) {
  const indented = paragraph.replaceAll("\n", "\n  ");
  return paragraph.startsWith("- ") ? `  ${indented}` : `- ${indented}`;
}

module.exports = {
  getReleaseLine: ({ summary }) => summary.trim().split(/\n\n+/).map(item).join("\n"),
  getDependencyReleaseLine: () => "",
};
