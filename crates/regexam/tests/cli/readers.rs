//! The readers of records and of the protocol, on damaged input. `cargo fuzz run readers` goes deeper.

use regexam_gen::Choices;

const SAMPLES: [&str; 3] = [
    r#"[{"pattern":"(?<a>\ud83d)","flags":"g","input":"é","op":"matchAll","expect":{"value":[["a",null]]},"groups":{"a":[0,1]},"got":[[0,9]],"features":["lazy"],"shapes":[{"features":["dot"]}],"warmup":[{"input":"a"}]}]"#,
    "7 x0061 x0067 replace,1,x0061d83d,x0024,1 exec,0,x,x,0",
    "regexam:7 spans=0-1,_;groups=x0061:0-1;strings=x0061,_;index=0;groupStrings=x0061:_;last=1 value=[[x,null],-1] Throw;note=x0041",
];

#[test]
fn damage_is_refused_or_read_and_what_is_read_round_trips() {
    let (mut choices, mut read) = (Choices::from_seed(1, 0), 0);
    for _ in 0..30_000 {
        let mut bytes = choices.pick(&SAMPLES).as_bytes().to_vec();
        for _ in 0..choices.below(4) {
            let (at, any) = (choices.below(bytes.len()), choices.below(256) as u8);
            let with = [choices.pick(&[any, b'9', b'9']), choices.pick(b"{}[],;:\"\\=x_- \n\0")];
            bytes.splice(at..(at + choices.below(3)).min(bytes.len()), with[choices.below(3)..].iter().copied());
        }
        read += regexam::fuzz::readers(&bytes);
    }
    assert!((8000..25_000).contains(&read), "{read}");
}
