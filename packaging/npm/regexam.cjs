#!/usr/bin/env node
// Runs the binary in this platform's package, which npm installs as an optional dependency.
const { spawn } = require("node:child_process");
const process = require("node:process");

const name = `regexam-${process.platform}-${process.arch}`;

/** @param {string} why */
function fail(why) {
  process.stderr.write(`error: ${why}\n`);
  process.exit(2);
}

/** @param {string} binary */
function run(binary) {
  const child = spawn(binary, process.argv.slice(2), { stdio: "inherit" });
  child.on("error", (error) => fail(`cannot run ${binary}: ${error.message}. On Linux, it needs glibc`));
  for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
    // On Windows the binary gets Ctrl-C too, and `kill` would end it without a report.
    process.on(signal, () => process.platform === "win32" || child.kill(signal));
  }
  child.on("exit", (code, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    process.exit(code ?? 2);
  });
}

let binary = "";
try {
  binary = require.resolve(`${name}/bin/regexam${process.platform === "win32" ? ".exe" : ""}`);
} catch {
  fail(`the package ${name} is not installed: either there is none, or optional dependencies were left out`);
}
run(binary);
