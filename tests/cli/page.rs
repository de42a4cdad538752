//! `replay --html`.

use crate::browser::Browser;
use crate::pictures::{HOSTILE, hostile_trace, proof_trace, qos_trace, stored};
use crate::sandbox::Sandbox;

/// Every label is large enough to read, and none is cut off.
pub(crate) const LEGIBLE: &str =
    "all('.sequence text').every((one) => pixels(one) >= 9.8 && !overflows(one))";

fn open(browser: &mut Browser, sandbox: &Sandbox, trace: &str) {
    sandbox.run(&format!("replay {trace} --html run.html"), 1, &["Wrote run.html"]);
    let address = format!("file://{}", sandbox.path("run.html").display());
    browser.open("about:blank");
    browser.requests.clear();
    browser.open(&address);
    assert_eq!(browser.requests, [address], "the page needs another file");
    browser.assert(LEGIBLE);
    browser.assert("document.documentElement.scrollHeight <= innerHeight");
    browser.assert("all('main, footer').every((one) => one.scrollWidth <= one.clientWidth)");
}

#[test]
fn a_page_names_no_other_file_and_no_name_becomes_markup() {
    let sandbox = Sandbox::new();
    let trace = hostile_trace(&sandbox);
    sandbox.run(&format!("replay {trace} --html run.html"), 1, &[]);
    let page = sandbox.read("run.html");
    assert_eq!(page.matches("</script>").count(), 2);
    for absent in ["<img", "<i>", "href=", "@import", "<link"] {
        assert!(!page.contains(absent), "{absent}");
    }
    sandbox.write("file", "");
    sandbox.run(&format!("replay {trace} --html file/run.html"), 2, &["file/run.html"]);
}

#[test]
#[ignore = "needs Chromium"]
fn keys_step_through_a_run_and_zoom() {
    let sandbox = Sandbox::new();
    let mut browser = Browser::start();
    open(&mut browser, &sandbox, &stored(&sandbox, "e-jit+/limit-two-losses"));
    browser.screenshot("page-first");
    browser.press(&["ArrowDown"]);
    browser.shows(
        "#event",
        &["Cause 2 of", "Row T1 of the core machine", "e-jit+:", "Output = reserve("],
    );
    browser.shows("[data-machine=core] > svg .active", &["SETUP_PROCEEDING_ERR_CHECK"]);
    browser.shows("[data-machine=core] li.active", &["core1, A", "Output = 0"]);
    browser.shows("[data-machine=source] li", &["Setup_Timer expires in 2"]);
    browser.assert("all('[data-machine] > svg').filter(inView).length == 3");
    browser.assert("all('[data-machine] > svg text').every((one) => pixels(one) >= 9.8)");

    browser.eval("all('[data-machine=core] h2 button')[0].click()");
    browser.shows("dialog[open] [data-rows].active", &["T1*: upstream ? Setup"]);
    browser.screenshot("page-machine");
    browser.press(&["Escape", "End"]);
    browser.shows("#event", &["meant for dest2"]);
    browser.assert("inView(all('.current .line')[0]) && all('.names text').every(inView)");
    browser.press(&["p", "p"]);
    browser.shows(".current", &["through the cross-connect of A"]);
    browser.screenshot("page-stray-light");
    browser.press(&["p"; 10]);
    browser.shows("#event", &["core2, burst A", "reserves wavelength 0 to dest1"]);
    browser.screenshot("page");
    browser.press(&["n"; 10]);
    browser.press(&["ArrowUp"]);
    browser.assert("all('.current .aside').length == 1");

    let size =
        |browser: &mut Browser| browser.eval("pixels(all('.events text')[0])").as_f64().unwrap();
    let usual = size(&mut browser);
    browser.press(&["+"]);
    assert!(size(&mut browser) > 1.2 * usual);
    browser.press(&["w"]);
    browser.assert("all('main')[0].scrollHeight <= all('main')[0].clientHeight + 1");
    browser.press(&["0"]);
    assert!((size(&mut browser) - usual).abs() < 0.1);
}

#[test]
#[ignore = "needs Chromium"]
fn every_kind_of_trace_has_a_page_and_names_stay_text() {
    let sandbox = Sandbox::new();
    let mut browser = Browser::start();
    let pages = [
        ("proof", proof_trace(&sandbox), "[data-machine=core] li", "KA_Timer expires in"),
        ("lasso", stored(&sandbox, "e-jit+/held-for-ever"), "[data-machine=core] li", "core1, A"),
        ("jumpstart", stored(&sandbox, "jumpstart/limit-two-losses"), "[data-machine] h2", "edge"),
        (
            "mechanism",
            stored(&sandbox, "mechanisms/pre-emption/no-eviction"),
            "#state",
            "cross-connect",
        ),
        ("qos", qos_trace(&sandbox), "#state", "wavelength 0"),
    ];
    for (name, trace, selector, words) in pages {
        open(&mut browser, &sandbox, &trace);
        if name == "proof" {
            browser.press(&["n"]);
            browser.shows(selector, &["Burst_Time = 11ms"]);
            browser.assert("all('.value').some((one) => one.textContent == 'Output = 0')");
            browser.press(&["n"]);
        } else {
            browser.press(&["End"]);
        }
        browser.shows(selector, &[words]);
        browser.screenshot(&format!("page-{name}"));
    }

    open(&mut browser, &sandbox, &hostile_trace(&sandbox));
    browser.shows("#event", &[HOSTILE, "<i>.toml:"]);
    browser.shows(".events", &[HOSTILE]);
    browser.shows("dialog", &[HOSTILE]);
    browser.assert("all('img, i').length == 0 && all('script').length == 2");
    browser.screenshot("page-hostile");
}
