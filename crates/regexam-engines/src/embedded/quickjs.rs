//! QuickJS-ng, running the same driver as the shells.

use regexam_record::{Extension, Query};
use rquickjs::{Context, Function, Runtime};

use crate::script::Script;
use crate::{Engine, Reply, wire};

/// QuickJS-ng, through `rquickjs`.
pub struct QuickJs(Context);

impl Default for QuickJs {
    fn default() -> Self {
        let context = Runtime::new().and_then(|runtime| Context::full(&runtime)).expect("QuickJS starts");
        context
            .with(|js| js.eval::<(), _>(format!("function print() {{}}\n{}", Script::ENGINE.text(Some(&[]), ""))))
            .expect("the driver loads");
        Self(context)
    }
}

impl Engine for QuickJs {
    fn version(&self) -> String {
        "QuickJS-ng of rquickjs 0.15.0".into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let mut request = Vec::new();
        wire::write_request(&mut request, 0, query);
        let request = String::from_utf8_lossy(request.trim_ascii_end());
        let response = self.0.with(|js| js.globals().get::<_, Function>("respond")?.call::<_, String>((&*request,)));
        response
            .ok()
            .and_then(|line| wire::read_response(line.as_bytes()))
            .map(|(_, replies)| replies)
            .unwrap_or_default()
    }

    fn has_paths(&self) -> bool {
        true
    }

    fn extensions(&self) -> &'static [Extension] {
        &super::EVERY_OPTION
    }
}
