import type { Option } from "@breakline/core";

/** The same option, but in the library it also takes a user's own function. */
export function orFunction<Value, Custom>(base: Option<Value, true>): Option<Value | Custom, true> {
  return {
    ...base,
    expected: `${base.expected}, or a function`,
    accepts: (value) => typeof value === "function" || base.accepts(value),
  };
}
