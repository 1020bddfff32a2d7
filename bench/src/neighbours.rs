//! How many of its neighbours a pattern's inputs tell it from.

use regexam_gen::{Config, Survey};

use crate::table;

const PATTERNS: usize = 20_000;

pub fn measure() {
    let survey = Survey::of(&Config::default(), 1, PATTERNS);
    println!("{PATTERNS} patterns have {} neighbours, of which {} are known to differ.", survey.neighbours, survey.distinct);
    table(&["inputs", "how many", "share of those neighbours told apart"]);
    for (name, kills) in [("aimed at nothing", survey.unaimed), ("aimed", survey.aimed), ("aimed, with frames", survey.framed)] {
        println!("| {name} | {} | {:.1}% |", kills.inputs, 100.0 * kills.neighbours as f64 / survey.distinct as f64);
    }
}
