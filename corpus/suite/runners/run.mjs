// Runs the suite on this JavaScript engine: node run.mjs [SKIP…], where each SKIP is an id or a word of `needs`.
import { readdirSync, readFileSync } from "node:fs";
import process from "node:process";
import { isDeepStrictEqual } from "node:util";

/** @type {(value: any) => any} A value as the suite writes it, with `null` for `undefined`. */
const plain = (value) => (Array.isArray(value) ? Array.from(value, plain) : (value ?? null));
/** @type {(key: string, value: any) => any} */
const fromUnits = (_, value) => (value?.units ? String.fromCharCode(...value.units) : value);

/** @param {Record<string, any>} test */
function answer(test) {
  /** @param {string} name */
  const text = (name) => test[name] ?? String.fromCharCode(...(test[`${name}Units`] ?? []));
  const [flags, input, op] = [text("flags"), text("input"), test.op ?? "exec"];
  const regex = new RegExp(text("pattern"), op === "exec" && !flags.includes("d") ? `${flags}d` : flags);
  regex.lastIndex = test.lastIndex;
  if (op === "exec") {
    const spans = regex.exec(input)?.indices;
    return [plain(spans), ...Object.keys(test.groups ?? {}).map((name) => plain(spans?.groups?.[name]))];
  }
  const value = op === "test" ? regex.test(input) : op === "matchAll" ? [...input.matchAll(regex)]
    : input[op](regex, op === "replace" ? text("replacement") : undefined);
  return [{ value: plain(value) }];
}

const [skip, folder] = [new Set(process.argv.slice(2)), new URL("../", import.meta.url)];
const counts = { passed: 0, failed: 0, skipped: 0 };
for (const file of readdirSync(folder).filter((name) => name.endsWith(".json") && name !== "schema.json")) {
  for (const test of JSON.parse(readFileSync(new URL(file, folder), "utf8"), fromUnits)) {
    if ([test.id, ...test.needs].some((word) => skip.has(word))) {
      counts.skipped++;
      continue;
    }
    let got;
    try {
      got = answer(test);
    } catch (error) {
      got = [error instanceof SyntaxError ? "SyntaxError" : String(error)];
    }
    const hasPassed = isDeepStrictEqual(got, [test.expect, ...Object.values(test.groups ?? {})]);
    counts[hasPassed ? "passed" : "failed"]++;
    if (!hasPassed) process.stdout.write(`FAIL ${test.id} got ${JSON.stringify(got[0])}. ${test.about}\n`);
  }
}
process.stdout.write(`${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped\n`);
process.exitCode = counts.failed ? 1 : 0;
