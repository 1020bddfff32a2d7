//! A value of Boa's in the notation of whole results, as `js/inspect.js` writes it for the shells.

use boa_engine::property::PropertyKey;
use boa_engine::{Context, JsResult, JsString, JsValue, js_string};

use super::index;

fn escaped(text: &JsString) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ (b'"' | b'\\')) => format!("\\{}", char::from(byte)),
        Ok(byte @ b' '..=b'~') => char::from(byte).into(),
        _ => format!("\\u{unit:04x}"),
    };
    text.iter().map(escape).collect()
}

pub(super) fn inspect(value: &JsValue, context: &mut Context) -> JsResult<String> {
    let Some(object) = value.as_object() else {
        let text = escaped(&value.to_string(context)?);
        return Ok(if value.is_string() { format!("\"{text}\"") } else { text });
    };
    let (is_array, mut parts) = (object.is_array(), Vec::new());
    let mut keys = object.own_property_keys(context)?;
    if is_array {
        for place in 0..index(&object.get(js_string!("length"), context)?)? {
            let is_there = object.has_own_property(place, context)?;
            parts.push(if is_there { inspect(&object.get(place, context)?, context)? } else { "<hole>".into() });
        }
        keys.retain(|key| matches!(key, PropertyKey::String(name) if *name != js_string!("length")));
        keys.sort_by_cached_key(PropertyKey::to_string);
    }
    let constructors = context.intrinsics().constructors();
    let usual = if is_array { constructors.array() } else { constructors.object() }.prototype();
    match object.prototype() {
        Some(prototype) if prototype == usual => {}
        prototype => parts.push(format!("__proto__: {}", prototype.map_or("null", |_| "other"))),
    }
    for key in keys {
        let name = escaped(&JsValue::from(key.clone()).to_string(context)?);
        parts.push(format!("{name}: {}", inspect(&object.get(key, context)?, context)?));
    }
    Ok(if is_array { format!("[{}]", parts.join(", ")) } else { format!("{{{}}}", parts.join(", ")) })
}
