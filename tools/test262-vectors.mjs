// Makes records of the regex calls in a checkout of test262: node test262-vectors.mjs CHECKOUT FOLDER.
// Each test runs in this Node, and one that fails gives no records. So the answers are V8's, where test262 agrees.

import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { argv, exit, stderr } from "node:process";
import { createContext, runInContext } from "node:vm";

/** @typedef {{ pattern: string, flags: string, input: string, lastIndex: number }} Call */
/** @typedef {{ names: string[], ranges: number[][] }} Property */

const ABOUT_REGEXES = /RegExp|literals.regexp|String.prototype.(match|replace|search|split)/;
const PROPERTY_TEST = /property-escapes.generated.[^/\\]*$/;
/** A test that loops over all characters is sampled. */
const MOST_CALLS = 200;
const LONGEST_INPUT = 10_000;

/**
 * Runs inside a test's realm, and reports each `exec` and each pattern that is constructed.
 * @param {(pattern: string, flags: string, input: string, lastIndex: number) => void} report
 */
function spy(report) {
  const { exec } = RegExp.prototype;
  /** @type {(name: string) => any} */
  const getter = (name) => Object.getOwnPropertyDescriptor(RegExp.prototype, name)?.get;
  const names = "hasIndices global ignoreCase multiline dotAll unicode unicodeSets sticky".split(" ");
  const [source, flagGetters] = [getter("source"), names.map(getter)];
  RegExp.prototype.exec = function (/** @type {string} */ input) {
    if (typeof input === "string" && this instanceof RegExp && Number.isSafeInteger(this.lastIndex)) {
      const flags = flagGetters.map((has, at) => (has.call(this) ? "dgimsuvy"[at] : "")).join("");
      report(source.call(this), flags, input, Math.max(this.lastIndex, 0));
    }
    return exec.call(this, input);
  };
  /** @type {(...given: unknown[]) => void} */
  const constructed = (pattern, flags = "") => {
    if (typeof pattern === "string" && typeof flags === "string") report(pattern, flags, "", 0);
  };
  globalThis.RegExp = RegExp.prototype.constructor = new Proxy(RegExp, {
    apply: (target, self, given) => (constructed(...given), Reflect.apply(target, self, given)),
    construct: (target, given, subclass) => (constructed(...given), Reflect.construct(target, given, subclass)),
  });
}

/**
 * The calls that a test makes. It throws if the test fails.
 * @param {string} source
 * @returns {Call[]}
 */
function callsOf(source) {
  if (/^\s*phase: parse/m.test(source)) {
    const literal = /^\$DONOTEVALUATE\(\);\s*\/(.+)\/(\w*);?\s*$/m.exec(source);
    const call = literal && { pattern: literal[1], flags: literal[2], input: "", lastIndex: 0 };
    return call && expectation(call) === "SyntaxError" ? [call] : [];
  }
  /** @type {Map<string, Call>} */
  const calls = new Map();
  const realm = createContext();
  runInContext(`(${spy})`, realm)((/** @type {[string, string, string, number]} */ ...parts) => {
    const [pattern, flags, input, lastIndex] = parts;
    // The standard is in dispute on a start inside a surrogate pair.
    const isContested = /[uv]/.test(flags) && (input.codePointAt(lastIndex - 1) ?? 0) > 0xffff;
    if (input.length <= LONGEST_INPUT && !isContested) calls.set(JSON.stringify(parts), { pattern, flags, input, lastIndex });
  });
  const included = /^includes: \[(.*)\]/m.exec(source)?.[1].split(/, */) ?? [];
  const harness = ["assert.js", "sta.js", ...included].map((name) => readFileSync(join(checkout, "harness", name), "utf8"));
  runInContext([...harness, source].join("\n"), realm, { timeout: 20_000 });
  return [...calls.values()].filter((_, at) => at % Math.ceil(calls.size / MOST_CALLS) === 0);
}

/** @param {Call} call */
function expectation({ pattern, flags, input, lastIndex }) {
  try {
    const regex = Object.assign(new RegExp(pattern, flags.includes("d") ? flags : `${flags}d`), { lastIndex });
    return regex.exec(input)?.indices ?? null;
  } catch (error) {
    if (error instanceof SyntaxError) return "SyntaxError";
    throw error;
  }
}

/**
 * The spellings and the members that one of the generated tests lists.
 * @param {string} source
 * @returns {Property}
 */
function propertyOf(source) {
  /** @type {Property} */
  const property = { names: [], ranges: [] };
  runInContext(source, createContext({
    buildString: (/** @type {{ loneCodePoints: number[], ranges: number[][] }} */ set) =>
      [...set.loneCodePoints.map((point) => [point, point]), ...set.ranges].sort((a, b) => a[0] - b[0]),
    testPropertyEscapes(/** @type {RegExp} */ _, /** @type {number[][]} */ ranges, /** @type {string} */ escape) {
      if (escape.startsWith("\\p{")) Object.assign(property, { names: [...property.names, escape.slice(3, -1)], ranges });
    },
    assert() {},
  }));
  return property;
}

const [checkout, folder] = argv.slice(2);
if (!folder) {
  stderr.write("usage: test262-vectors.mjs CHECKOUT FOLDER\n");
  exit(2);
}
/** @type {{ records: object[], properties: Property[], failed: number }} */
const made = { records: [], properties: [], failed: 0 };
const files = readdirSync(join(checkout, "test"), { recursive: true, encoding: "utf8" }).sort();
for (const file of files.filter((file) => ABOUT_REGEXES.test(file) && file.endsWith(".js"))) {
  const source = readFileSync(join(checkout, "test", file), "utf8");
  // regexam has ECMAScript 2025, and not this proposal.
  if (source.includes("regexp-buffer-boundaries")) continue;
  try {
    if (PROPERTY_TEST.test(file)) made.properties.push(propertyOf(source));
    else made.records.push(...callsOf(source).map((call, at) => ({ id: `${file.slice(0, -3)}#${at + 1}`, ...call, expect: expectation(call) })));
  } catch {
    made.failed++;
  }
}
mkdirSync(folder, { recursive: true });
/** @param {object[]} objects */
const lines = (objects) => objects.map((object) => `${JSON.stringify(object)}\n`).join("");
writeFileSync(join(folder, "test262.jsonl"), lines(made.records));
writeFileSync(join(folder, "test262-properties.jsonl"), lines(made.properties));
stderr.write(`${made.records.length} records and ${made.properties.length} properties; ${made.failed} tests fail here\n`);
exit(made.records.length ? 0 : 2);
