const quoted = (name) => `\`${name}\``;

function defaultOf(option) {
  if (!option.hasDefault) return "";
  const value = option.kind === "cost" ? option.default.id : option.default;
  return `\`${typeof value === "number" ? Number(value.toPrecision(6)) : value}\``;
}

function table(entries) {
  const rows = entries.map(([name, option]) => {
    const takes =
      option.expected + (option.kind === "custom" && name !== "response" ? " (library only)" : "");
    const aliases = option.aliases
      ? ` Also called ${option.aliases.map(quoted).join(" or ")}.`
      : "";
    const cells = [quoted(name), takes, defaultOf(option), option.description + aliases];
    return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  });
  return ["| option | takes | default | meaning |", "|-|-|-|-|", ...rows].join("\n");
}

/** The options of a schema as Markdown, with the advanced ones folded away. */
export function optionTables(schema) {
  const [usual, advanced] = [false, true].map((isAdvanced) =>
    Object.entries(schema).filter(([, option]) => Boolean(option.advanced) === isAdvanced),
  );
  const folded = ["<details>\n<summary>Advanced options</summary>", table(advanced), "</details>"];
  return [...(usual.length > 0 ? [table(usual)] : []), ...(advanced.length > 0 ? folded : [])];
}

/** The data that a detector takes, as a sentence. */
export function inputOf({ minRows, maxRows, minColumns, maxColumns, response }) {
  const limits = [
    [minRows, "at least", "rows"],
    [maxRows, "at most", "rows"],
    [minColumns, "at least", "columns"],
    [maxColumns, "at most", "columns"],
  ]
    .filter(([count]) => count !== undefined)
    .map(
      ([count, side, unit]) =>
        `${side} ${count.toLocaleString("en-US")} ${count === 1 ? unit.slice(0, -1) : unit}`,
    );
  if (response === "required") limits.push("a `response`");
  return limits.length > 0 ? `It takes ${limits.join(", ")}.` : "";
}
