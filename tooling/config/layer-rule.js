import { isBuiltin } from "node:module";
import path from "node:path";
import { allowedImports, checking, nodeOnly } from "./layers.js";

const WORKSPACE_FILE = /^(.*\/(packages|apps)\/([^/]+))\/([^/]+)\//;
const WORKSPACE_IMPORT = /^(?:@breakline\/([^/]+)|(breakline))(\/.*)?$/;

function violation(filename, specifier) {
  const owner = WORKSPACE_FILE.exec(filename.replaceAll(path.sep, "/"));
  if (!owner) return undefined;
  const [, root, group, folder, section] = owner;
  const isSource = section === "src";

  if (specifier.startsWith(".")) {
    const target = path.resolve(path.dirname(filename), specifier);
    const escapes = path.relative(root, target).startsWith("..");
    return escapes ? "Import another package by its name, not by a path." : undefined;
  }
  if (group === "apps") return undefined;
  const isIn = (place) => filename.replaceAll(path.sep, "/").includes(`/packages/${place}/`);
  if (isBuiltin(specifier) && isSource && !nodeOnly.some(isIn)) {
    return `${folder} must run in a browser, so it cannot import ${specifier}.`;
  }

  const imported = WORKSPACE_IMPORT.exec(specifier);
  if (!imported) return undefined;
  const target = imported[1] ?? imported[2];
  if (/^\/(src|dist)\b/.test(imported[3] ?? "")) return `Use the public exports of ${target}.`;
  const allowed = [...allowedImports(folder), ...(isSource ? [] : [folder, ...checking])];
  return allowed.includes(target)
    ? undefined
    : `${folder} may not import ${target}; see the layers in docs/architecture.md.`;
}

/** Holds every import, static or dynamic, to the layers. */
export const layerRule = {
  meta: { type: "problem", schema: [] },
  create(context) {
    function check({ source }) {
      if (typeof source?.value !== "string") return;
      const message = violation(context.filename, source.value);
      if (message) context.report({ node: source, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
