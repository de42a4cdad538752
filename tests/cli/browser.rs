//! Chromium, driven over its debugging pipe, with as much of a page in view as a laptop has.
//!
//! Set `BURSTCHECK_SCREENSHOTS` to a folder to keep a picture of each page.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

/// A screen of 1366 by 768, less the browser's own bars.
const VIEW: [u32; 2] = [1366, 657];
/// A browser that is silent for this long has hung.
const PATIENCE: Duration = Duration::from_secs(120);
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --remote-debugging-pipe";
/// For the tests' expressions.
const HELPERS: &str = "
    const all = (selector) => [...document.querySelectorAll(selector)];
    const text = (selector) => all(selector).map((one) => one.textContent).join('|');
    const inView = (one) => {
        const box = one.getBoundingClientRect();
        const top = document.elementFromPoint(box.left + box.width / 2, box.top + box.height / 2);
        return box.height > 0 && one.parentNode.contains(top);
    };
    const pixels = (one) => parseFloat(getComputedStyle(one).fontSize) * Math.hypot(one.getScreenCTM().a, one.getScreenCTM().b);
    const overflows = (one) => one.getBoundingClientRect().right > one.closest('svg').getBoundingClientRect().right;";

pub(crate) struct Browser {
    child: Child,
    replies: Receiver<Value>,
    session: Option<String>,
    calls: u64,
    /// The address of each request that a page has made.
    pub(crate) requests: Vec<String>,
    _profile: tempfile::TempDir,
}

impl Browser {
    pub(crate) fn start() -> Browser {
        let profile = tempfile::tempdir().unwrap();
        let mut command = Command::new("sh");
        // Chromium reads descriptor 3 and writes 4.
        command.args([
            "-c",
            r#"exec "${CHROMIUM:-chromium}" "$@" 3<&0 4>&1 >/dev/null 2>&1"#,
            "sh",
        ]);
        command.args(FLAGS.split_whitespace());
        command.arg(format!("--user-data-dir={}", profile.path().display()));
        // Chromium refuses to start as root with its sandbox on.
        if Command::new("id").arg("-u").output().unwrap().stdout == b"0\n" {
            command.arg("--no-sandbox");
        }
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut messages =
            BufReader::new(child.stdout.take().unwrap()).split(0).map_while(Result::ok);
        let (sender, replies) = channel();
        std::thread::spawn(move || {
            messages.try_for_each(|message| sender.send(serde_json::from_slice(&message).unwrap()))
        });
        let mut browser = Browser {
            child,
            replies,
            session: None,
            calls: 0,
            requests: Vec::new(),
            _profile: profile,
        };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attached = browser
            .call("Target.attachToTarget", json!({ "targetId": tab["targetId"], "flatten": true }));
        browser.session = attached["sessionId"].as_str().map(str::to_owned);
        let [width, height] = VIEW;
        browser.call(
            "Emulation.setDeviceMetricsOverride",
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false }),
        );
        browser.call("Runtime.enable", json!({}));
        browser.call("Network.enable", json!({}));
        browser
    }

    /// Fails if a page's script has thrown anything.
    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut call = json!({ "id": self.calls, "method": method, "params": params });
        if let Some(session) = &self.session {
            call["sessionId"] = json!(session);
        }
        write!(self.child.stdin.as_ref().unwrap(), "{call}\0").expect("cannot run chromium");
        loop {
            let reply = self.replies.recv_timeout(PATIENCE).expect("chromium does not answer");
            assert!(reply["method"] != "Runtime.exceptionThrown", "{reply}");
            self.requests.extend(reply["params"]["request"]["url"].as_str().map(str::to_owned));
            if reply["id"] == self.calls {
                return reply["result"].clone();
            }
        }
    }

    pub(crate) fn open(&mut self, address: &str) {
        self.call("Page.navigate", json!({ "url": address }));
        self.wait_for(&format!(
            "location.href.startsWith({}) && document.readyState == 'complete'",
            json!(address)
        ));
    }

    fn try_eval(&mut self, expression: &str) -> Value {
        let expression = format!("(() => {{ {HELPERS} return {expression}; }})()");
        self.call("Runtime.evaluate", json!({ "expression": expression, "returnByValue": true }))
    }

    #[track_caller]
    pub(crate) fn eval(&mut self, expression: &str) -> Value {
        let outcome = self.try_eval(expression);
        assert!(outcome.get("exceptionDetails").is_none(), "{expression}: {outcome}");
        outcome["result"]["value"].clone()
    }

    #[track_caller]
    pub(crate) fn assert(&mut self, condition: &str) {
        assert_eq!(self.eval(condition), true, "{condition}");
    }

    /// Requires each of `words` in the text of what `selector` finds.
    #[track_caller]
    pub(crate) fn shows(&mut self, selector: &str, words: &[&str]) {
        let text = self.eval(&format!("text({})", json!(selector)));
        for word in words {
            assert!(text.as_str().unwrap().contains(word), "no `{word}` in {selector}: {text}");
        }
    }

    #[track_caller]
    pub(crate) fn wait_for(&mut self, condition: &str) {
        let start = Instant::now();
        while self.try_eval(condition)["result"]["value"] != true {
            assert!(start.elapsed() < PATIENCE, "never true: {condition}");
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    pub(crate) fn press(&mut self, keys: &[&str]) {
        for key in keys {
            let codes = [("Escape", 27), ("ArrowUp", 38), ("ArrowDown", 40)];
            let code = codes.iter().find(|(name, _)| name == key).map_or(0, |(_, code)| *code);
            for kind in ["keyDown", "keyUp"] {
                let press = json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code });
                self.call("Input.dispatchKeyEvent", press);
            }
        }
    }

    pub(crate) fn screenshot(&mut self, name: &str) {
        let Some(folder) = std::env::var_os("BURSTCHECK_SCREENSHOTS") else { return };
        let picture = self.call("Page.captureScreenshot", json!({}));
        let file = std::fs::File::create(std::path::Path::new(&folder).join(format!("{name}.png")));
        let mut decoder = Command::new("base64")
            .arg("-d")
            .stdin(Stdio::piped())
            .stdout(file.unwrap())
            .spawn()
            .unwrap();
        decoder
            .stdin
            .take()
            .unwrap()
            .write_all(picture["data"].as_str().unwrap().as_bytes())
            .unwrap();
        assert!(decoder.wait().unwrap().success());
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // It leaves, with its own children, when its pipe closes.
        drop(self.child.stdin.take());
        while self.replies.recv_timeout(Duration::from_secs(10)).is_ok() {}
        let _ = self.child.kill();
        self.child.wait().unwrap();
    }
}
