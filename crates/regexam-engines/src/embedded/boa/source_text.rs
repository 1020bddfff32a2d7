//! The calls on a regex that Boa's parser has read from a literal.

use boa_engine::{JsNativeError, JsObject, JsResult, JsValue, js_string};
use regexam_record::{Call, Case, Lexed, Outcome};
use regexam_syntax::Text;

use super::{Boa, object, repeatedly, string, substring};
use crate::Reply;

impl Boa {
    pub(super) fn on_literal(
        &mut self,
        pattern: &Text,
        flags: &Text,
        has_indices: bool,
        call: &Call,
    ) -> JsResult<Reply> {
        let literal = Case::new(pattern.clone(), flags.clone(), Call::default()).literal();
        let body = Text::from("return \n").spliced(7..7, &literal);
        let compile = self.context.intrinsics().constructors().function().constructor();
        let evaluate = object(&compile.call(&JsValue::undefined(), &[string(&body, false)], &mut self.context)?)?;
        repeatedly(call, |call| match evaluate.call(&JsValue::undefined(), &[], &mut self.context) {
            // Leave a `lastIndex` of 0 unset, to check that each evaluation of the literal gives a fresh object.
            Ok(regex) => self.call(&object(&regex)?, Some(call.last_index).filter(|&it| it != 0), has_indices, call),
            Err(error) => {
                let mut reply = self.thrown(&error);
                if reply.answer.outcome == Outcome::SyntaxError {
                    reply.answer.outcome = Outcome::LateSyntaxError;
                }
                Ok(reply)
            }
        })
    }

    pub(super) fn on_source(&mut self, regex: &JsObject, has_indices: bool, call: &Call) -> JsResult<Reply> {
        let mut text =
            |name| Ok::<_, boa_engine::JsError>(substring(&regex.get(name, &mut self.context)?)?.unwrap_or_default());
        let (source, flags) = (text(js_string!("source"))?, text(js_string!("flags"))?);
        if Lexed::of(&source, &flags) == Lexed::Other {
            let message = format!("its source would end a literal early: /{source}/");
            return Err(JsNativeError::error().with_message(message).into());
        }
        self.on_literal(&source, &flags, has_indices, call)
    }
}
