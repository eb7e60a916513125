// The compiler as a user's editor runs it: strict, and against the built declarations.
import path from "node:path";
import ts from "typescript";
import { publishedProjects, root } from "../scripts/workspace.js";

/** Every entry point, as the name that imports it and its target in package.json. */
export function entryPoints() {
  return publishedProjects().flatMap(({ folder, manifest }) =>
    Object.entries(manifest.exports ?? {})
      .filter(([, target]) => target.types)
      .map(([subpath, target]) => ({ name: manifest.name + subpath.slice(1), folder, target })),
  );
}

function compilerOptions() {
  const paths = entryPoints().map(({ name, folder, target }) => [
    name,
    [path.join(folder, target.types)],
  ]);
  return {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    moduleDetection: ts.ModuleDetectionKind.Force,
    types: ["node"],
    typeRoots: [path.join(root, "node_modules/@types")],
    paths: Object.fromEntries(paths),
  };
}

/** A project of these sources, by name. They are kept in memory. */
export function userProject(sources) {
  const fileOf = (name) => path.join(root, `${name}.mts`).replaceAll(path.sep, "/");
  const texts = new Map(Object.entries(sources).map(([name, text]) => [fileOf(name), text]));
  const options = compilerOptions();
  const service = ts.createLanguageService({
    getCompilationSettings: () => options,
    getCurrentDirectory: () => root,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [...texts.keys()],
    getScriptVersion: () => "1",
    getScriptSnapshot(file) {
      const text = texts.get(file) ?? ts.sys.readFile(file);
      return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
    },
    fileExists: ts.sys.fileExists,
    readFile: ts.sys.readFile,
    realpath: ts.sys.realpath,
  });

  function describe({ file, start, messageText }) {
    const { line } = file.getLineAndCharacterOfPosition(start);
    const message = ts.flattenDiagnosticMessageText(messageText, " ");
    return `${file.text.split("\n")[line].trim()} <- ${message}`;
  }
  return {
    errors: (name) =>
      [
        ...service.getSyntacticDiagnostics(fileOf(name)),
        ...service.getSemanticDiagnostics(fileOf(name)),
      ].map(describe),
    deprecations: (name) =>
      service
        .getSuggestionDiagnostics(fileOf(name))
        .filter(({ reportsDeprecated }) => reportsDeprecated)
        .map(({ file, start, length }) => file.text.slice(start, start + length)),
    /** What an editor offers just after the first `marker`. */
    completions(name, marker) {
      const at = sources[name].indexOf(marker) + marker.length;
      return service.getCompletionsAtPosition(fileOf(name), at).entries.map((entry) => entry.name);
    },
    /** The symbols that the source exports, with the checker that knows them. */
    exports(name) {
      const program = service.getProgram();
      const checker = program.getTypeChecker();
      const module = checker.getSymbolAtLocation(program.getSourceFile(fileOf(name)));
      return checker.getExportsOfModule(module).map((symbol) => {
        const target =
          symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
        const { declarations } = target;
        return {
          name: symbol.name,
          isCallable: checker.getTypeOfSymbol(target).getCallSignatures().length > 0,
          isValue: Boolean(target.flags & ts.SymbolFlags.Value),
          isDeprecated: symbol.declarations[0].getSourceFile().fileName.endsWith("deprecated.d.ts"),
          file: declarations[0].getSourceFile().fileName,
          comment: ts.displayPartsToString(target.getDocumentationComment(checker)),
          examples: target
            .getJsDocTags(checker)
            .filter((tag) => tag.name === "example")
            .map(({ text }) => ts.displayPartsToString(text)),
        };
      });
    },
  };
}
