//! A backtracking engine for letters, `.`, `*`, `^` and `$`, and the adapter that has it examined.

use regexam_fuzz::{Found, Only, Refusal, Search, Span, StrEngine};

/// The engine.
pub struct Tiny {
    /// What `.` does not match.
    pub line_terminators: &'static [char],
}

impl Tiny {
    /// As the standard has it.
    pub const RIGHT: Self = Self { line_terminators: &['\n', '\r', '\u{2028}', '\u{2029}'] };
    /// With the fault that most engines for other languages would have.
    pub const FAULTY: Self = Self { line_terminators: &['\n'] };

    /// Where a match of `pattern` that starts at byte `at` ends.
    fn match_here(&self, pattern: &[u8], input: &str, at: usize) -> Option<usize> {
        let fits = |atom: u8, c: &char| match atom {
            b'.' => !self.line_terminators.contains(c),
            letter => *c == char::from(letter),
        };
        let after = |atom: u8| input[at..].chars().next().filter(|c| fits(atom, c)).map(|c| at + c.len_utf8());
        match *pattern {
            [] => Some(at),
            [b'^', ref rest @ ..] if at == 0 => self.match_here(rest, input, at),
            [b'$', ref rest @ ..] if at == input.len() => self.match_here(rest, input, at),
            [b'^' | b'$', ..] => None,
            [atom, b'*', ref rest @ ..] => {
                let longest = input[at..].find(|c| !fits(atom, &c)).map_or(input.len(), |length| at + length);
                let mut ends = (at..=longest).rev().filter(|&end| input.is_char_boundary(end));
                ends.find_map(|end| self.match_here(rest, input, end))
            }
            [atom, ref rest @ ..] => self.match_here(rest, input, after(atom)?),
        }
    }
}

impl StrEngine for Tiny {
    type Regex = Vec<u8>;
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const ONLY: &[Only] = &[Only::Flags("")];

    fn compile(&mut self, pattern: &str, _flags: &str) -> Result<Vec<u8>, Refusal> {
        let pattern = pattern.as_bytes();
        let is_atom = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'.';
        if !pattern.iter().all(|byte| is_atom(byte) || b"*^$".contains(byte)) {
            return Err(Refusal::Unsupported("only letters and .*^$".into()));
        }
        if (0..pattern.len()).any(|at| pattern[at] == b'*' && !pattern[..at].last().is_some_and(is_atom)) {
            return Err(Refusal::Invalid("nothing to repeat".into()));
        }
        Ok(pattern.into())
    }

    fn find(&mut self, pattern: &Vec<u8>, input: &str, search: Search) -> Result<Option<Found>, Refusal> {
        let mut starts = (search.start..=input.len()).filter(|&at| input.is_char_boundary(at));
        let span = starts.find_map(|at| Some(Span::new(at, self.match_here(pattern, input, at)?)));
        Ok(span.map(|span| Found::from(vec![Some(span)])))
    }
}
