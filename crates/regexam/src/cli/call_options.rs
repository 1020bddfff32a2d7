//! The options of a call, such as `--whole` and `--limit N`, as arguments. They come from the table of options.

use anyhow::{Result, anyhow, ensure};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use regexam_record::{Call, CallOption, Op};

/// All the arguments of a command, of which the options are read.
pub(super) struct CallOptions(ArgMatches);

impl CallOptions {
    /// Gives `call` the options that were asked for.
    pub fn apply(&self, call: &mut Call) -> Result<()> {
        for (option, word) in CallOption::with_words() {
            let Some(value) = self.0.get_one::<String>(word.name) else { continue };
            let methods: Vec<&str> =
                Op::with_extensions().filter(|&op| (option.applies_to)(op)).map(Op::name).collect();
            ensure!((option.applies_to)(call.op), "--{} is for --op {}", word.name, methods.join(" and "));
            option.set_value(call, value).map_err(|why| anyhow!("--{}: {why}", word.name))?;
        }
        Ok(())
    }
}

impl Args for CallOptions {
    fn augment_args(command: Command) -> Command {
        command.args(CallOption::with_words().map(|(_, word)| {
            let argument = Arg::new(word.name).long(word.name).help(word.help).requires("input").action(ArgAction::Set);
            match word.value_name {
                Some(name) => argument.value_name(name).allow_negative_numbers(true),
                None => argument.num_args(0).default_missing_value(""),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for CallOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = matches.clone();
        Ok(())
    }
}
