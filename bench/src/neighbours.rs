//! How many of its neighbours a pattern's inputs tell it from.

use regexam_gen::{Config, Survey};

use crate::table;

const PATTERNS: usize = 5000;

pub fn measure() {
    let Survey { inputs, families, .. } = Survey::of(&Config::default(), 1, PATTERNS);
    table(&["slip", "neighbours", "known to differ", "told by unaimed inputs", "by aimed ones", "with frames"]);
    for (family, kills) in families {
        let [unaimed, aimed, framed] = [kills.told.unaimed, kills.told.aimed, kills.told.framed]
            .map(|told| format!("{:.0}%", 100.0 * told as f64 / kills.distinct as f64));
        println!("| {family} | {} | {} | {unaimed} | {aimed} | {framed} |", kills.neighbours, kills.distinct);
    }
    let [unaimed, aimed, framed] = [inputs.unaimed, inputs.aimed, inputs.framed].map(|it| it as f64 / PATTERNS as f64);
    println!("| inputs for each pattern | | | {unaimed:.1} | {aimed:.1} | {framed:.1} |");
}
