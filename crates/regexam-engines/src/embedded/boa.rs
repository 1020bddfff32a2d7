//! Boa, driven through its real `RegExp` and `String.prototype` by native calls.

use std::collections::BTreeMap;

use boa_engine::object::builtins::JsRegExp;
use boa_engine::property::PropertyKey;
use boa_engine::{Context, JsError, JsNativeError, JsObject, JsResult, JsString, JsValue, js_string};
use regexam_record::{Answer, Call, Op, Outcome, Query, Value};
use regexam_syntax::{Flag, Span, Text};

use crate::reply::Substrings;
use crate::{Engine, Reply};

/// The `boa_engine` crate.
pub struct Boa {
    context: Context,
    /// The function behind each [`Op`], in its order.
    methods: Vec<JsObject>,
}

impl Default for Boa {
    fn default() -> Self {
        let mut context = Context::default();
        let constructors = context.intrinsics().constructors();
        let (regexp, string) = (constructors.regexp().prototype(), constructors.string().prototype());
        let methods = Op::ALL.iter().map(|op| {
            let owner = if matches!(op, Op::Exec | Op::Test) { &regexp } else { &string };
            owner
                .get(JsString::from(op.name()), &mut context)
                .and_then(|method| object(&method))
                .expect("Boa has every method")
        });
        Self { methods: methods.collect(), context }
    }
}

impl Engine for Boa {
    fn version(&self) -> String {
        "0.22.0".into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let regex = match JsRegExp::new(string(&query.pattern, false), string(&query.flags, false), &mut self.context) {
            Ok(regex) => JsObject::from(regex),
            Err(error) => return vec![self.thrown(&error); query.calls.len()],
        };
        let has_indices = query.flags.has(Flag::HasIndices.letter());
        query
            .calls
            .iter()
            .map(|call| self.call(&regex, has_indices, call).unwrap_or_else(|error| self.thrown(&error)))
            .collect()
    }

    fn has_paths(&self) -> bool {
        true
    }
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
            Ok(native) if native.is_syntax() => super::rejection(native.message()),
            _ => Reply::from(Outcome::Throw).with_note(&error.to_string()),
        }
    }

    fn call(&mut self, regex: &JsObject, has_indices: bool, call: &Call) -> JsResult<Reply> {
        regex.set(js_string!("lastIndex"), call.last_index, true, &mut self.context)?;
        let (method, context) = (&self.methods[call.op as usize], &mut self.context);
        let (this, input) = (JsValue::from(regex.clone()), string(&call.input, call.two_byte));
        let result = match call.op {
            Op::Exec | Op::Test => method.call(&this, &[input], context),
            Op::Replace => method.call(&input, &[this, string(&call.replacement, false)], context),
            _ => method.call(&input, &[this], context),
        }?;
        let mut reply = match call.op {
            Op::Exec if result.is_null() => Outcome::NoMatch.into(),
            Op::Exec => self.matched(&object(&result)?, has_indices, &call.input)?,
            Op::MatchAll => Outcome::Value(self.drain(&object(&result)?)?).into(),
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

    /// The substrings are left out where the spans say all that they do.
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

    fn drain(&mut self, iterator: &JsObject) -> JsResult<Value> {
        let next = object(&iterator.get(js_string!("next"), &mut self.context)?)?;
        let mut items = Vec::new();
        loop {
            let step = object(&next.call(&iterator.clone().into(), &[], &mut self.context)?)?;
            if step.get(js_string!("done"), &mut self.context)?.to_boolean() {
                return Ok(Value::List(items));
            }
            let item = step.get(js_string!("value"), &mut self.context)?;
            items.push(self.value(&item)?);
        }
    }
}
