//! Findings as a script for any JavaScript shell.

use std::fmt::Write;

use regexam_harness::Finding;
use regexam_record::javascript::{ascii, indented, quoted};

use super::reproducer::{Dialect, Reproducer, helpers};

/// The part of test262's `assert` that the checks use.
const HEAD: &str = r#"// Run this in any JavaScript shell. It throws if the engine departs from ECMAScript.
var failures = [];
function shown(value) {
  return String(JSON.stringify(value)).slice(0, 500);
}
var assert = {
  sameValue: function (got, expected, what) {
    if (got !== expected) throw new Error(what + " is " + shown(got) + ", not " + shown(expected));
  },
  throws: function (kind, run) {
    try { run(); } catch (error) { if (error instanceof kind) return; throw error; }
    throw new Error("no " + kind.name + " was thrown");
  },
};
function check(name, run) {
  try { run(); } catch (error) { failures.push(name + ": " + error); }
}
"#;

/// For a shell of ES5, where a test writes a long string with `repeat`.
const REPEAT: &str = "if (!\"\".repeat) String.prototype.repeat = function (n) { return Array(n + 1).join(this); };\n";

const FOOT: &str = r#"
if (failures.length) throw new Error(failures.join("\n"));
(typeof print === "function" ? print : console.log)("ok");
"#;

pub(super) fn script(findings: &[&Finding], dialect: Dialect) -> String {
    let mut checks = String::new();
    for finding in findings {
        let Reproducer { comments, lines, .. } = Reproducer::of(finding, dialect);
        let name = ascii(&quoted(&finding.id));
        _ = writeln!(checks, "\n{comments}check({name}, function () {{\n{}\n}});", indented(&lines).join("\n"));
    }
    let repeat = if checks.contains(".repeat(") { REPEAT } else { "" };
    format!("{HEAD}{repeat}{}{checks}{FOOT}", helpers(findings))
}
