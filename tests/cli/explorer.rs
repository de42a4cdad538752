use crate::browser::Browser;
use crate::page::LEGIBLE;
use crate::pictures::{HOSTILE, hostile_trace, stored};
use crate::sandbox::Sandbox;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};
use std::time::Duration;

/// A server that is silent for this long has hung.
const PATIENCE: Duration = Duration::from_secs(60);

/// A running `burstcheck explore`.
pub(crate) struct Server {
    child: Child,
    link: String,
}

impl Server {
    pub(crate) fn start(sandbox: &Sandbox, arguments: &str) -> Server {
        let mut child = sandbox
            .command(&format!("explore --port 0 {arguments}"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        let (sender, link) = std::sync::mpsc::channel();
        let is_link = |line: &String| line.starts_with("http://127.0.0.1:");
        std::thread::spawn(move || sender.send(lines.find(is_link)));
        // Made first, so that a server with no link is stopped too.
        let mut server = Server { child, link: String::new() };
        server.link = link.recv_timeout(PATIENCE).ok().flatten().expect("explore prints a link");
        server
    }

    pub(crate) fn get_as(&self, host: &str, path: &str) -> String {
        let mut stream = TcpStream::connect(self.link.split('/').nth(2).unwrap()).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream
            .write_all(format!("GET {path} HTTP/1.0\r\nHost: {host}\r\n\r\n").as_bytes())
            .unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        reply
    }

    fn json(&self, path: &str) -> serde_json::Value {
        serde_json::from_str(self.get_as("localhost", path).split_once("\r\n\r\n").unwrap().1)
            .unwrap()
    }

    /// The status, once the check has ended.
    fn status(&self) -> serde_json::Value {
        let ended = (0..600).map(|_| self.json("/.status")).find(|status| {
            std::thread::sleep(Duration::from_millis(50));
            status["recent_path"] != "checking"
        });
        ended.unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

#[test]
fn a_taken_port_gets_a_clear_message() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    Sandbox::new().run(
        &format!("explore --port {port}"),
        2,
        &[&format!("port {port} is already in use")],
    );
}

#[test]
fn verdicts_on_the_page_are_ours() {
    let sandbox = Sandbox::new();
    // Only a cycle violates this, which stateright would miss.
    let status =
        Server::start(&sandbox, "--without core-keepalive-timeout --bursts forever --losses 1")
            .status();
    let freed = &status["properties"][7];
    assert!(
        status["done"] == true
            && freed[1].as_str().unwrap().starts_with("wavelengths-freed")
            && freed[2].is_string()
    );
    let cut_short = Server::start(&sandbox, "--max-states 10").status();
    assert!(
        cut_short["done"] == false
            && cut_short["recent_path"].as_str().unwrap().starts_with("incomplete")
    );
}

#[test]
fn it_serves_its_own_pages_and_only_to_localhost() {
    let sandbox = Sandbox::new();
    sandbox.write("ui/index.htm", "planted");
    let server = Server::start(&sandbox, "jumpstart");
    assert!(server.get_as("localhost", "/").contains("Stateright Explorer"));
    assert!(server.get_as("other.test", "/").starts_with("HTTP/1.0 403"));
    for path in ["/.states/7", "/.states/0/99", "/.states/x", "/absent"] {
        assert!(server.get_as("localhost", path).starts_with("HTTP/1.0 404"), "{path}");
    }
    assert_eq!(server.json("/.states/0")[1]["action"], "tick 0: source opens long burst A to dest");
}

#[test]
fn it_opens_a_mechanism_s_trace_on_its_violation() {
    let sandbox = Sandbox::new();
    sandbox.copy("traces/mechanisms/deflection/primary-offset.json", "t.json");
    let server = Server::start(&sandbox, "--trace t.json");
    let status = server.status();
    let (_, path) = server.link.split_once("#/steps/").unwrap();
    assert_eq!(status["properties"][4], serde_json::json!(["Always", "no-overtaking", path]));
    let (before, last) = path.rsplit_once('/').unwrap();
    let step = &server.json(&format!("/.states/{before}"))[last.parse::<usize>().unwrap()];
    assert!(step["outcome"].as_str().unwrap().contains("VIOLATES no-overtaking"));
    assert!(step["svg"].as_str().unwrap().contains("violates no-overtaking: "));
    assert_eq!(Server::start(&sandbox, "--mechanism learning --errors 1").status()["done"], true);
}

#[test]
fn any_run_has_a_page_which_judges_its_end() {
    let sandbox = Sandbox::new();
    let server =
        Server::start(&sandbox, &format!("--trace {}", stored(&sandbox, "e-jit+/published")));
    let (_, run) = server.link.split_once("#/steps/").unwrap();
    let page = |run: &str| server.get_as("localhost", &format!("/replay/{run}"));
    assert!(page(run).contains("<h1>e-jit+ as published violates no-cut-without-cause"));
    assert!(page("0/1").contains("<h1>A run of e-jit+") && page("0").contains("<h1>A run of"));
    for absent in ["", "1", "0/99", "0/x"] {
        assert!(page(absent).starts_with("HTTP/1.0 404"), "{absent}");
    }
}

/// Opens the link, and waits for the violation and the verdicts.
fn explore(browser: &mut Browser, sandbox: &Sandbox, trace: &str) -> Server {
    let server = Server::start(sandbox, &format!("--trace {trace}"));
    server.status();
    browser.open(&server.link);
    browser.wait_for("text('#verdicts').includes('found') && inView(all('.cause text').at(-1))");
    server
}

#[test]
#[ignore = "needs Chromium"]
fn the_link_opens_on_the_violation_and_fits_a_laptop() {
    let sandbox = Sandbox::new();
    let mut browser = Browser::start();
    let _server = explore(&mut browser, &sandbox, &stored(&sandbox, "e-jit+/published"));
    browser.screenshot("explorer");
    browser.shows(".events", &["violates no-cut-without-cause", "Keepalive"]);
    browser.shows(".path-list", &["dest's KA_Timer for A expires"]);
    browser.assert("text('#verdicts').split('Counterexample found').length == 1 + 7");
    browser.assert(LEGIBLE);
    browser.assert(
        "all('#next a').length > 0 && all('#next a, .is-selected-state, #page').every(inView)",
    );
    browser.assert(
        "all('button, input').length == 0 && document.documentElement.scrollHeight <= innerHeight",
    );

    // Three moves back, there is another way to go.
    for _ in 0..3 {
        let before = browser.eval("all('#page')[0].href");
        browser.press(&["ArrowUp"]);
        browser.wait_for(&format!("all('#page')[0].href != {before}"));
    }
    browser.wait_for("!text('.events').includes('violates') && all('#next a').length > 1");
    let before = browser.eval("all('#page')[0].href");
    browser.eval("all('#next a').at(-1).click()");
    browser.wait_for(&format!("all('#page')[0].href != {before}"));
    let page = browser.eval("all('#page')[0].href");
    browser.open(page.as_str().unwrap());
    browser.shows("#event", &["Row T1 of the source machine"]);

    let _server = explore(&mut browser, &sandbox, &stored(&sandbox, "e-jit+/wording-e-jit+end"));
    browser.assert(LEGIBLE);
    browser.screenshot("explorer-two-bursts");
}

#[test]
#[ignore = "needs Chromium"]
fn a_name_from_a_file_stays_text_in_a_browser() {
    let sandbox = Sandbox::new();
    let mut browser = Browser::start();
    let _server = explore(&mut browser, &sandbox, &hostile_trace(&sandbox));
    browser.shows(".events", &[HOSTILE]);
    browser.shows(".header", &["<i>.toml"]);
    browser.assert("all('img, i').length == 0");
}
