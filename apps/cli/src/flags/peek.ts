/** The values given for a flag, read before parsing, since some flags decide which others exist. */
export function peekFlag(args: readonly string[], name: string): string[] {
  const flags = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  return flags.flatMap((arg, at) => {
    if (arg.startsWith(`--${name}=`)) return [arg.slice(name.length + 3)];
    return arg === `--${name}` ? flags.slice(at + 1, at + 2) : [];
  });
}
