//! Calls that the engine refuses.

use crate::setup;
use burstcheck_engine::node::{self, Burst, Host, Input, Node, Output, Protocol, Role, Timer};
use burstcheck_engine::*;

const TIMING: Timing = Timing::new(Ticks(1), Ticks(2));

#[test]
fn a_port_refuses_bad_calls_and_carries_on() {
    for width in [0, Port::MAX_WAVELENGTHS + 1] {
        assert_eq!(Port::new(Scheme::Jet, TIMING, width).err(), Some(Error::Wavelengths));
    }
    for &scheme in Scheme::ALL {
        let mut port = Port::new(scheme, TIMING, 1).unwrap();
        assert_eq!(port.setup(&setup(1, 10, 0, 1), 0), Ok(None));
        assert_eq!(port.setup(&setup(1, 9, 5, 1), 0), Err(Error::OutOfOrder));
        assert_eq!(port.release(BurstId(1), Ticks(9)), Err(Error::OutOfOrder));
        assert_eq!(port.setup(&setup(1, 10, u64::MAX, 1), 0), Err(Error::Overflow));
        assert_eq!(port.setup(&setup(1, 10, 5, u64::MAX - 15), 0), Err(Error::Overflow));
        assert_eq!(port.setup_on(&setup(1, 10, 5, 1), Wavelength(1)), Err(Error::NoSuchWavelength));
        assert_eq!(port.setup(&setup(1, 10, 5, u64::MAX - 16), 0), Ok(Some(Wavelength(0))));
    }
}

#[test]
fn a_run_stops_at_its_first_error_and_keeps_what_came_before() {
    let (mut port, mut decided) = (Port::new(Scheme::Jit, TIMING, 2).unwrap(), Vec::new());
    let setups = [setup(1, 10, 5, 9), setup(2, 9, 5, 9), setup(3, 11, 5, 9)];
    let result = port.setup_each(setups, |setup| (*setup, 0), |_, answer| decided.push(answer));
    assert_eq!((result, decided), (Err(Error::OutOfOrder), vec![Some(Wavelength(0))]));
    assert_eq!(port.setup(&setups[2], 0), Ok(Some(Wavelength(1))));
    assert_eq!(port.release(BurstId(1), Ticks(11)), Ok(true));
}

#[test]
fn instructions_that_the_processor_lacks_are_refused() {
    let missing =
        InstructionSet::ALL.iter().find(|set| !InstructionSet::available().any(|has| has == **set));
    let (missing, port) = (*missing.unwrap(), Port::new(Scheme::Jit, TIMING, 1).unwrap());
    assert_eq!(port.with_instructions(missing).err(), Some(Error::InstructionSet(missing)));
}

struct Count(usize);

impl Host for Count {
    fn output(&mut self, _: BurstId, _: Output) {
        self.0 += 1;
    }
    fn reserve(&mut self, _: BurstId, _: Burst, _: Option<Wavelength>) -> Option<Wavelength> {
        None
    }
    fn route_offset(&mut self, _: BurstId) -> Ticks {
        Ticks(0)
    }
}

#[test]
fn a_node_does_nothing_on_an_early_timeout_or_a_bad_time() {
    let settings = node::Settings::new(TIMING, Ticks(1), Ticks(9));
    let (mut source, mut outputs) =
        (Node::new(Protocol::EJitPlus, Role::Source, settings).unwrap(), Count(0));
    let mut handle = |now, input| source.handle(Ticks(now), BurstId(1), input, &mut outputs);
    let open = |offset| Input::Open(Burst { length: None, offset: Ticks(offset) });
    assert_eq!(handle(5, open(u64::MAX)), Err(Error::TooLong));
    assert_eq!(handle(5, open(4)), Ok(true));
    assert_eq!(handle(4, Input::Close), Err(Error::OutOfOrder));
    assert_eq!(handle(8, Input::Timeout(Timer::Setup)), Ok(false));
    assert_eq!(Vec::from_iter(source.timers()), [(Ticks(9), BurstId(1), Timer::Setup)]);
    assert_eq!(outputs.0, 1);
}
