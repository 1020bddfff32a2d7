//! Boa, driven through its real `RegExp` and `String.prototype` by native calls.

mod inspect;
mod source_text;

use std::collections::BTreeMap;

use boa_engine::object::builtins::{JsArray, JsRegExp};
use boa_engine::property::PropertyKey;
use boa_engine::{Context, JsError, JsNativeError, JsObject, JsResult, JsString, JsValue, Source, js_string};
use regexam_record::{Answer, Call, Extension, Op, Origin, Outcome, Query, Value};
use regexam_syntax::{Flag, Span, Text};

use crate::reply::Substrings;
use crate::{Engine, Reply};

/// Makes the call with a replacer function, as the shells' driver does.
const BY_CALLBACK: &str = "(method, input, regex, text) => {
    const calls = [];
    return { result: method.call(input, regex, (...given) => (calls.push(given), text)), calls };
}";

/// The `boa_engine` crate.
pub struct Boa {
    context: Context,
    /// The function behind each [`Op`], in its order.
    methods: Vec<JsObject>,
    by_callback: JsObject,
}

impl Default for Boa {
    fn default() -> Self {
        let mut context = Context::default();
        let constructors = context.intrinsics().constructors();
        let (regexp, string) = (constructors.regexp().clone(), constructors.string().prototype());
        let methods = Op::with_extensions().map(|op| {
            let owner = match op {
                Op::Exec | Op::Test => regexp.prototype(),
                Op::Escape => regexp.constructor(),
                _ => string.clone(),
            };
            owner
                .get(JsString::from(op.name()), &mut context)
                .and_then(|method| object(&method))
                .expect("Boa has every method")
        });
        let methods = methods.collect();
        let by_callback = context.eval(Source::from_bytes(BY_CALLBACK)).and_then(|function| object(&function));
        Self { methods, by_callback: by_callback.expect("it is valid"), context }
    }
}

impl Engine for Boa {
    fn version(&self) -> String {
        "0.22.0".into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let regex = JsRegExp::new(string(&query.pattern, false), string(&query.flags, false), &mut self.context);
        let regex = regex.map(JsObject::from).map_err(|error| self.thrown(&error));
        let has_indices = query.flags.has(Flag::HasIndices.letter());
        let answer = |call: &Call| {
            let reply = match &regex {
                _ if call.origin == Some(Origin::Literal) => {
                    self.on_literal(&query.pattern, &query.flags, has_indices, call)
                }
                Err(rejection) => return rejection.clone(),
                Ok(regex) if call.origin.is_some() => self.on_source(regex, has_indices, call),
                Ok(regex) => repeatedly(call, |call| self.call(regex, Some(call.last_index), has_indices, call)),
            };
            reply.unwrap_or_else(|error| self.thrown(&error))
        };
        query.calls.iter().map(answer).collect()
    }

    fn has_paths(&self) -> bool {
        true
    }

    fn extensions(&self) -> &'static [Extension] {
        use Extension::*;
        &[ReplaceAll, Escape, Limit, Callback, Whole, Literal, Source, Runs, Repeat]
    }
}

/// Makes the call `run_count` times, and returns the first answer that differs from run 1, or else run 1's. Boa has no
/// JIT, so a loop in Rust is as good as a loop in a script.
fn repeatedly(call: &Call, mut once: impl FnMut(&Call) -> JsResult<Reply>) -> JsResult<Reply> {
    let call = &call.spelt_out();
    let first = once(call)?;
    for run in 2..=call.run_count() {
        let later = once(call)?;
        if later != first {
            return Ok(later.with_note(&format!("on run {run}")));
        }
    }
    Ok(first)
}

/// Boa keeps Latin-1 and two-byte strings apart, and matches them by different code.
fn string(text: &Text, two_byte: bool) -> JsValue {
    match text.iter().map(|&unit| u8::try_from(unit)).collect::<Result<Vec<u8>, _>>() {
        Ok(bytes) if !two_byte => JsString::from(boa_engine::JsStr::latin1(&bytes)),
        _ => JsString::from(&text[..]),
    }
    .into()
}

fn malformed() -> JsError {
    JsNativeError::typ().with_message("the result is malformed").into()
}

fn object(value: &JsValue) -> JsResult<JsObject> {
    value.as_object().ok_or_else(malformed)
}

fn index(value: &JsValue) -> JsResult<usize> {
    value
        .as_number()
        .filter(|number| *number >= 0.0 && number.fract() == 0.0)
        .map(|number| number as usize)
        .ok_or_else(malformed)
}

fn substring(value: &JsValue) -> JsResult<Option<Text>> {
    if value.is_undefined() { Ok(None) } else { Ok(Some(value.as_string().ok_or_else(malformed)?.to_vec().into())) }
}

impl Boa {
    fn thrown(&mut self, error: &JsError) -> Reply {
        match error.try_native(&mut self.context) {
            Ok(native) if native.is_syntax() => super::rejection(native.message()).into(),
            _ => Reply::from(Outcome::Throw).with_note(&error.to_string()),
        }
    }

    /// Sets `lastIndex` if one is given, and makes the call.
    fn call(&mut self, regex: &JsObject, last_index: Option<usize>, has_indices: bool, call: &Call) -> JsResult<Reply> {
        if let Some(last_index) = last_index {
            regex.set(js_string!("lastIndex"), last_index, true, &mut self.context)?;
        }
        let (method, context) = (&self.methods[call.op as usize], &mut self.context);
        let (this, input) = (JsValue::from(regex.clone()), string(&call.input, call.two_byte));
        let replacement = || string(&call.replacement, false);
        let result = match (call.op, call.limit) {
            (Op::Exec | Op::Test | Op::Escape, _) => method.call(&this, &[input], context),
            _ if call.callback => {
                self.by_callback.call(&this, &[method.clone().into(), input, this.clone(), replacement()], context)
            }
            (Op::Replace | Op::ReplaceAll, _) => method.call(&input, &[this, replacement()], context),
            (_, Some(limit)) => method.call(&input, &[this, (limit as f64).into()], context),
            _ => method.call(&input, &[this], context),
        }?;
        let result = if call.op == Op::MatchAll { self.drain(&object(&result)?)? } else { result };
        let mut reply = match call.op {
            _ if call.whole || call.callback => Outcome::Whole(inspect::inspect(&result, &mut self.context)?).into(),
            Op::Exec if result.is_null() => Outcome::NoMatch.into(),
            Op::Exec => self.matched(&object(&result)?, has_indices, &call.input)?,
            _ => Outcome::Value(self.value(&result)?).into(),
        };
        reply.answer.last_index = Some(index(&regex.get(js_string!("lastIndex"), &mut self.context)?)?);
        Ok(reply)
    }

    fn items<T>(&mut self, array: &JsObject, read: fn(&mut Self, &JsValue) -> JsResult<T>) -> JsResult<Vec<T>> {
        let length = index(&array.get(js_string!("length"), &mut self.context)?)?;
        (0..length).map(|place| array.get(place, &mut self.context).and_then(|item| read(self, &item))).collect()
    }

    fn groups<T>(
        &mut self,
        owner: &JsObject,
        read: fn(&mut Self, &JsValue) -> JsResult<T>,
    ) -> JsResult<BTreeMap<String, T>> {
        let Some(groups) = owner.get(js_string!("groups"), &mut self.context)?.as_object() else {
            return Ok(BTreeMap::new());
        };
        let entry = |boa: &mut Self, key: PropertyKey| {
            let (name, value) = (key.to_string(), groups.get(key, &mut boa.context)?);
            Ok((name, read(boa, &value)?))
        };
        groups.own_property_keys(&mut self.context)?.into_iter().map(|key| entry(self, key)).collect()
    }

    fn span(&mut self, pair: &JsValue) -> JsResult<Option<Span>> {
        let Some(pair) = pair.as_object() else { return Ok(None) };
        Ok(Some(Span::new(index(&pair.get(0, &mut self.context)?)?, index(&pair.get(1, &mut self.context)?)?)))
    }

    /// The reply for an `exec` match. The substrings are left out if they follow from the spans.
    fn matched(&mut self, result: &JsObject, has_indices: bool, input: &[u16]) -> JsResult<Reply> {
        let substrings = Substrings {
            index: index(&result.get(js_string!("index"), &mut self.context)?)?,
            captures: self.items(result, |_, value| substring(value))?,
            groups: Some(self.groups(result, |_, value| substring(value))?),
        };
        let mut answer = Answer::from(Outcome::Match(Vec::new()));
        if has_indices {
            let indices = object(&result.get(js_string!("indices"), &mut self.context)?)?;
            let (spans, groups) = (self.items(&indices, Self::span)?, self.groups(&indices, Self::span)?);
            let text = |span: &Option<Span>| span.and_then(|span| input.get(span.range()));
            let implied = groups.is_empty()
                && substrings.groups.as_ref().is_some_and(BTreeMap::is_empty)
                && spans.first().copied().flatten().is_some_and(|whole| whole.start == substrings.index)
                && spans.iter().map(text).eq(substrings.captures.iter().map(Option::as_deref));
            (answer.outcome, answer.groups) = (Outcome::Match(spans), Some(groups));
            if implied {
                return Ok(answer.into());
            }
        }
        Ok(Reply { substrings: Some(Box::new(substrings)), ..answer.into() })
    }

    fn value(&mut self, value: &JsValue) -> JsResult<Value> {
        Ok(match (value.as_object(), value.as_boolean(), value.as_number()) {
            (Some(array), ..) => Value::List(self.items(&array, Self::value)?),
            (_, Some(truth), _) => Value::Bool(truth),
            (.., Some(number)) => Value::Number(number as i64),
            _ if value.is_null() => Value::Null,
            _ => substring(value)?.into(),
        })
    }

    fn drain(&mut self, iterator: &JsObject) -> JsResult<JsValue> {
        let next = object(&iterator.get(js_string!("next"), &mut self.context)?)?;
        let mut items = Vec::new();
        loop {
            let step = object(&next.call(&iterator.clone().into(), &[], &mut self.context)?)?;
            if step.get(js_string!("done"), &mut self.context)?.to_boolean() {
                return Ok(JsArray::from_iter(items, &mut self.context).into());
            }
            items.push(step.get(js_string!("value"), &mut self.context)?);
        }
    }
}
