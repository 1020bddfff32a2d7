//! The paper's worked example, `(a*|a)b` on `ab`. Its tree is in `regexam-semantics`' tests.

use regexam_pikevm::model::Machine;
use regexam_syntax::Text;

use crate::cases::Sample;
use crate::lockstep;

fn sample() -> Sample {
    Sample::new("(a*|a)b".into(), &Text::new(), "ab".into()).unwrap()
}

#[test]
fn its_bytecode() {
    let sample = sample();
    let machine = Machine::new(&sample.regex, &sample.input, 0).unwrap();
    let expected = [
        "SetRegOpen 1",
        "Fork 2 8",
        "Fork 3 7",
        "BeginLoop",
        "ResetRegs []",
        "Consume a",
        "EndLoop 2",
        "Jmp 9",
        "Consume a",
        "SetRegClose 1",
        "Consume b",
        "Accept",
    ];
    assert_eq!(machine.code().iter().map(ToString::to_string).collect::<Vec<_>>(), expected);
}

/// PikeTree's active and blocked trees, numbered as in the paper, then the VM's labels.
#[test]
fn its_step_table() {
    let expected = "\
[0] [] | [0] []
[1] [] | [1] []
[2, 14] [] | [2, 8] []
[3, 12, 14] [] | [3, 7, 8] []
| [4, 7, 8] []
[4, 12, 14] [] | [5, 7, 8] []
[12, 14] [5] | [7, 8] [6]
| [9, 8] [6]
[13, 14] [5] | [10, 8] [6]
[14] [5] | [8] [6]
[] [5, 15] | [] [6, 9]
[5, 15] [] | [6, 9] []
[6, 15] [] | [2, 9] []
[7, 9, 15] [] | [3, 7, 9] []
| [4, 7, 9] []
[8, 9, 15] [] | [5, 7, 9] []
[9, 15] [] | [7, 9] []
| [9, 9] []
[10, 15] [] | [10, 9] []
[15] [11] | [9] [11]
[] [11] | [] [11]
[11] [] | [11] []
[] [] | [] []";
    assert_eq!(lockstep::run(&sample(), None).unwrap().join("\n"), expected);
}
