use burstcheck_spec::rules::{Overflow, Timing};
use burstcheck_spec::*;

/// Writes down what the rows ask of their node. Wavelength 1 is always free.
#[derive(Default)]
struct Log(Vec<String>);

impl Host for Log {
    fn send(&mut self, to: Side, message: MessageId, fields: &[Value]) {
        let fields: Vec<_> = fields.iter().map(Value::to_string).collect();
        self.0.push(format!("{to} {}({})", message.0, fields.join(",")));
    }
    fn notify(&mut self, notice: Notice, _: Value) {
        self.0.push(notice.to_string());
    }
    fn start_timer(&mut self, timer: TimerId, duration: Ticks) {
        self.0.push(format!("timer {}={duration}", timer.0));
    }
    fn stop_timer(&mut self, timer: TimerId) {
        self.0.push(format!("stop {}", timer.0));
    }
    fn reserve(&mut self, _: Option<Value>, offset: Value, length: Value) -> Value {
        self.0.push(format!("reserve {offset} {length}"));
        Value(1)
    }
    fn evict(&mut self, _: Value, _: Value, _: Value) {
        self.0.push("evict".into());
    }
    fn check(&mut self) {
        self.0.push("check".into());
    }
    fn configure(&mut self, in_turn: bool) {
        self.0.push(format!("configure in_turn={in_turn}"));
    }
    fn forget(&mut self) {
        self.0.push("forget".into());
    }
}

/// Feeds events to an E-JIT+ core with `t_setup` 2, and returns a line for each.
fn core(
    selection: Selection,
    events: &[(Event, &[Value])],
) -> Result<(Vec<String>, Instance), Overflow> {
    let protocol = ProtocolFile::builtin("e-jit+").unwrap().compile(&selection).unwrap();
    let constants = protocol.constants(Timing::new(Ticks(2), Ticks(3)), Ticks(1), |_| None)?;
    let context = Context::new(&constants, Ticks(9), Ticks(0));
    let (mut lines, mut instance) = (Vec::new(), Instance::IDLE);
    for (event, fields) in events {
        let mut log = Log::default();
        let row =
            protocol.machine(Role::Core).step(&mut instance, *event, fields, &context, &mut log)?;
        lines.push(format!("{}: {}", row.map_or("no row", |row| &row.id), log.0.join("; ")));
    }
    Ok((lines, instance))
}

const SETUP: Event = Event::Receive(Side::Upstream, MessageId(0));
const RELEASE: Event = Event::Receive(Side::Upstream, MessageId(2));

#[test]
fn published_core_forwards_the_offset_unchanged_and_ignores_release() {
    let events: [(_, &[_]); 3] =
        [(SETUP, &[Value(5), Value(9), Value(0)]), (Event::Checked, &[Value(0)]), (RELEASE, &[])];
    let (lines, instance) = core(Selection::published(), &events).unwrap();
    let t3 = "T3: downstream 0(5,9,1); timer 0=14; timer 1=2; configure in_turn=false";
    assert_eq!(lines, ["T1: reserve 9 5; check; Open", t3, "no row: "]);
    // Nothing reads a variable after T3, so none is kept.
    assert_eq!(instance, Instance { state: StateId(2), ..Instance::IDLE });
}

#[test]
fn amended_core_carries_an_unannounced_burst_until_release() {
    let events: [(_, &[_]); 3] = [
        (SETUP, &[Value::NONE, Value(9), Value(0)]),
        (Event::Checked, &[Value(0)]),
        (RELEASE, &[]),
    ];
    let (lines, instance) = core(Selection::default(), &events).unwrap();
    assert_eq!(lines[1], "T3: downstream 0(none,7,1); timer 1=10; configure in_turn=true");
    assert_eq!(lines[2], "T5e: downstream 2(); Close; forget");
    assert_eq!(instance, Instance::IDLE);
}

#[test]
fn each_of_the_six_errors_fails_the_setup() {
    for code in 1..=6 {
        let events: [(_, &[_]); 2] =
            [(SETUP, &[Value(5), Value(9), Value(0)]), (Event::Checked, &[Value(code)])];
        assert_eq!(
            core(Selection::published(), &events).unwrap().0[1],
            "T2a: upstream 3(); Close; forget"
        );
    }
}

#[test]
fn arithmetic_that_overflows_is_refused() {
    let events: [(_, &[_]); 2] =
        [(SETUP, &[Value(u64::MAX - 2), Value(9), Value(0)]), (Event::Checked, &[Value(0)])];
    assert_eq!(core(Selection::default(), &events), Err(Overflow));
}
