import { createInterface } from "node:readline";
import { compile } from "./engine.mjs";

/** @param {string} text `x`, and four hexadecimal digits for each UTF-16 unit */
const decode = (text) => Buffer.from(text.slice(1), "hex").swap16().toString("utf16le");

/** @type {(pattern: string, call: string) => string} */
function answer(pattern, call) {
  const [method, , input] = call.split(",");
  if (method !== "exec") return "Unsupported";
  try {
    const spans = compile(decode(pattern))(decode(input)); // [start, end] or null for each group
    return spans ? "spans=" + spans.map((span) => (span ? span.join("-") : "_")) : "null";
  } catch (error) {
    return error instanceof SyntaxError ? "SyntaxError" : "Unsupported";
  }
}

console.log("regexam:only flags=");
console.log("regexam:ready 1 my engine 0.1");
createInterface({ input: process.stdin }).on("line", (line) => {
  const [id, pattern, , ...calls] = line.split(" ");
  console.log(`regexam:${id}`, ...calls.map((call) => answer(pattern, call)));
});
