//! A backtracking engine for letters, `.`, `*`, `^` and `$`, and the adapter that has it examined.

use regexam_fuzz::{Engine, Found, Outcome, Query, Reply, Span, refuse, search_with};

/// The engine.
pub struct Tiny {
    /// What `.` does not match.
    pub line_terminators: &'static [u16],
}

impl Tiny {
    /// As the standard has it.
    pub const RIGHT: Self = Self { line_terminators: &[0x0A, 0x0D, 0x2028, 0x2029] };
    /// With the fault that most engines for other languages would have.
    pub const FAULTY: Self = Self { line_terminators: &[0x0A] };

    /// Where a match of `pattern` that starts at `at` ends.
    fn match_here(&self, pattern: &[u8], input: &[u16], at: usize) -> Option<usize> {
        let fits = |atom: u8, unit: &u16| {
            if atom == b'.' { !self.line_terminators.contains(unit) } else { *unit == u16::from(atom) }
        };
        match *pattern {
            [] => Some(at),
            [b'^', ref rest @ ..] if at == 0 => self.match_here(rest, input, at),
            [b'$', ref rest @ ..] if at == input.len() => self.match_here(rest, input, at),
            [b'^' | b'$', ..] => None,
            [atom, b'*', ref rest @ ..] => {
                let most = input[at..].iter().take_while(|unit| fits(atom, unit)).count();
                (0..=most).rev().find_map(|taken| self.match_here(rest, input, at + taken))
            }
            [atom, ref rest @ ..] => {
                input.get(at).filter(|unit| fits(atom, unit)).and_then(|_| self.match_here(rest, input, at + 1))
            }
        }
    }
}

impl Engine for Tiny {
    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let pattern = query.pattern.to_string().into_bytes();
        let is_atom = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'.';
        if !pattern.iter().all(|byte| is_atom(byte) || b"*^$".contains(byte))
            || b"imsuv".iter().any(|&flag| query.flags.has(flag))
        {
            return refuse(query, Outcome::Unsupported);
        }
        if (0..pattern.len()).any(|at| pattern[at] == b'*' && !pattern[..at].last().is_some_and(is_atom)) {
            return refuse(query, Outcome::SyntaxError);
        }
        search_with(query, |input, search| {
            let span = (search.start..=input.len())
                .find_map(|at| Some(Span::new(at, self.match_here(&pattern, input, at)?)))?;
            Some(Found::from(vec![Some(span)]))
        })
    }
}
