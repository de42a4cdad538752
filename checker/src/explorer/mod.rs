//! stateright's Explorer, on loopback, over any of our models.
//!
//! The Explorer's own server panics if its port is taken, and its verdicts come from an unsound and
//! unfinished search. So it runs with no properties on a private port, behind a front that owns the
//! public port and answers the page's request for verdicts from our own check.

mod pages;
mod status;
mod walk;

use crate::case::with_model;
use crate::trace::{Account, Replay};
use crate::{Case, Check, NamedRun};
use burstcheck_models::{About, Checkable, Network, Pack};
use stateright::Model;
use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};
use tiny_http::{Header, Request, Response, Server};

/// How long the page waits for the check, or the front for the Explorer to start.
const PATIENCE: Duration = Duration::from_secs(2);
/// Followed by a run, it is the path of that run's page.
const REPLAY: &str = "/replay/";

/// A port that has been claimed, and is ready to be served.
///
/// ```no_run
/// use burstcheck_checker::{Check, explorer::Explorer};
/// use burstcheck_models::{Bounds, Network};
/// use burstcheck_spec::{ProtocolFile, Selection};
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?;
/// let explorer = Explorer::bind(0)?;
/// println!("open {}", explorer.link(None));
/// explorer.serve("E-JIT+", Network::new(protocol, &Bounds::default())?, Check::default())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Explorer {
    server: Server,
    address: SocketAddr,
}

impl Explorer {
    /// Claims a port on 127.0.0.1. Port 0 takes any that is free.
    pub fn bind(port: u16) -> io::Result<Explorer> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let address = listener.local_addr()?;
        Ok(Explorer {
            server: Server::from_listener(listener, None).map_err(io::Error::other)?,
            address,
        })
    }

    /// The link that opens at the start, or at the end of a replay.
    pub fn link(&self, replay: Option<&Replay<'_>>) -> String {
        self.link_to(replay.map(|replay| &replay.account))
    }

    /// The same, for a replay of any model.
    #[doc(hidden)]
    pub fn link_to(&self, account: Option<&Account>) -> String {
        let steps = account.iter().flat_map(|account| &account.steps);
        let positions: Vec<usize> = steps.map(|step| step.position).collect();
        format!("http://{}/#/steps/{}", self.address, status::encode(&positions))
    }

    /// Serves until `check` is interrupted, while running it in the background.
    ///
    /// stateright prefers files in `./ui/` to its own, so call this from a folder that has none.
    pub fn serve(self, title: &str, network: Network, check: Check) -> io::Result<()> {
        let about = About { title: title.to_owned(), ..network.about() };
        let properties = check.names_for(&network);
        self.serve_model(about, network, properties, check)
    }

    /// The same, for these properties of any case.
    #[doc(hidden)]
    pub fn serve_case(
        self,
        case: Case,
        properties: Vec<&'static str>,
        check: Check,
    ) -> io::Result<()> {
        let about = case.about();
        with_model!(case, |model| self.serve_model(about, *model, properties, check))
    }

    fn serve_model<M: Checkable<State: Pack>>(
        self,
        about: About,
        model: M,
        properties: Vec<&'static str>,
        check: Check,
    ) -> io::Result<()> {
        // The page shows every state, so it counts them all.
        let check = Check { reduce: false, ..check };
        let interrupt = Arc::clone(&check.limits.interrupt);
        let liveness = model.goals().iter().filter(|goal| goal.kind() == Some("liveness"));
        let liveness: Vec<&str> = liveness.map(|goal| goal.name).collect();
        let model = Arc::new(model);
        let inner = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?;
        let walk = walk::Walk::new(about.clone(), Arc::clone(&model));
        thread::spawn(move || drop(walk.checker().serve(inner)));
        let run: Arc<OnceLock<NamedRun>> = Arc::default();
        let result = Arc::clone(&run);
        let shown = Arc::clone(&model);
        thread::spawn(move || drop(result.set(check.run_named(&*model, &properties, &|_| {}))));
        patiently(|| TcpStream::connect(inner).ok())
            .ok_or(io::Error::other("stateright's Explorer did not start"))?;

        let started = Instant::now();
        while !interrupt.load(Ordering::Relaxed) {
            let Some(request) = self.server.recv_timeout(Duration::from_millis(100))? else {
                continue;
            };
            let (code, body) = match request.url() {
                _ if !is_for_loopback(&request) => {
                    (403, b"this server answers only to localhost".to_vec())
                }
                "/.status" => {
                    let run = if started.elapsed() < PATIENCE {
                        patiently(|| run.get())
                    } else {
                        run.get()
                    };
                    (200, status::document(&about, &liveness, run).to_string().into_bytes())
                }
                // The check runs to completion unasked.
                "/.runtocompletion" => (200, Vec::new()),
                path if path.starts_with(REPLAY) => {
                    match pages::replay(&*shown, &about, &path[REPLAY.len()..]) {
                        Some(page) => (200, page.into_bytes()),
                        None => (404, b"there is no such run".to_vec()),
                    }
                }
                path => match fetch(inner, path) {
                    Ok((200, body)) if path == "/" => (200, pages::index(&body)),
                    Ok((200, body)) if path.starts_with("/.states") => {
                        (200, status::complete_states(&body))
                    }
                    Ok(reply) => reply,
                    Err(error) => (502, error.to_string().into_bytes()),
                },
            };
            let kind = Header::from_bytes("Content-Type", content_type(request.url()))
                .expect("a valid header");
            // A browser that has gone away is no reason to stop.
            let _ =
                request.respond(Response::from_data(body).with_status_code(code).with_header(kind));
        }
        Ok(())
    }
}

fn patiently<T>(attempt: impl Fn() -> Option<T>) -> Option<T> {
    let pause = Duration::from_millis(10);
    (0..PATIENCE.as_millis() / pause.as_millis()).find_map(|_| {
        attempt().or_else(|| {
            thread::sleep(pause);
            None
        })
    })
}

/// Another site's page can point its own name at 127.0.0.1, but cannot change the name it sends.
fn is_for_loopback(request: &Request) -> bool {
    let mut hosts = request.headers().iter().filter(|header| header.field.equiv("Host"));
    hosts.all(|host| {
        matches!(host.value.as_str().split(':').next(), Some("127.0.0.1" | "localhost"))
    })
}

fn content_type(path: &str) -> &'static str {
    match path {
        "/" => "text/html; charset=utf-8",
        _ if path.starts_with(REPLAY) => "text/html; charset=utf-8",
        _ if path.ends_with(".css") => "text/css; charset=utf-8",
        _ if path.ends_with(".js") => "text/javascript; charset=utf-8",
        _ => "application/json",
    }
}

/// The status and body of a page of the inner server. HTTP/1.0 keeps the body in one piece.
fn fetch(server: SocketAddr, path: &str) -> io::Result<(u16, Vec<u8>)> {
    let mut stream = TcpStream::connect(server)?;
    stream.write_all(format!("GET {path} HTTP/1.0\r\n\r\n").as_bytes())?;
    let mut reply = Vec::new();
    stream.read_to_end(&mut reply)?;
    let code = reply.get(9..12).and_then(|digits| str::from_utf8(digits).ok()?.parse().ok());
    let head = reply.windows(4).position(|window| window == b"\r\n\r\n");
    code.zip(head)
        .map(|(code, head)| (code, reply.split_off(head + 4)))
        .ok_or(io::Error::other("no reply from stateright's Explorer"))
}
