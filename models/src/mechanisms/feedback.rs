//! ACKs and NACKs on their way upstream, and what learning nodes make of them.

use super::fact::{Breach, Fact, Observer};
use super::state::{At, Kind, Letter, Past};
use super::{Step, Variant, Witness};
use burstcheck_spec::Wavelength;
use burstcheck_spec::policies::{Degrees, Feedback};

/// Whether the specification counts this feedback as a fault, and whether it marks it.
fn lesson(kind: Kind, marks: u8) -> (bool, bool) {
    let heard = match kind {
        Kind::ACK => Feedback::Ack,
        _ if marks > 0 => Feedback::MarkedNack,
        _ => Feedback::Nack,
    };
    let mut degrees = Degrees::new(1, 1.0, 1.0);
    let passed_on = degrees.learn(Wavelength(0), heard);
    (degrees.ratio(Wavelength(0)) < 1.0, passed_on != heard)
}

impl<O: Observer> Step<'_, O> {
    pub(super) fn acknowledge(&mut self, at: At) {
        if self.may_tell(at, true, false) {
            self.pass_up(at, Kind::ACK, 0);
        }
    }

    /// A switch that has refused or pre-empted a burst acts as if it had got an unmarked NACK.
    pub(super) fn report_drop(&mut self, at: At) {
        let regardless = self.network.has(Variant::NackAfterFeedback);
        let never_left = at.hop == 0 && self.state.visit(at).past.has(Past::REFUSED);
        if !self.network.has(Variant::NoNack) && !never_left && self.may_tell(at, true, regardless)
        {
            self.pass_up(at, Kind::NACK, 0);
        }
    }

    pub(super) fn receive_feedback(&mut self, at: At, letter: &Letter) {
        let is_nack = letter.kind == Kind::NACK;
        if is_nack && self.network.has(Variant::NackFrees) {
            self.free(at);
        }
        if !self.may_tell(at, false, self.network.has(Variant::ForwardAllFeedback)) {
            return self.show_if(Witness::SecondNack, is_nack);
        }
        self.show_if(Witness::Ack, at.hop == 0 && !is_nack);
        self.show_if(Witness::UnmarkedNack, at.hop == 0 && is_nack && letter.marks == 0);
        self.show_if(Witness::MarkedNack, at.hop == 0 && letter.marks > 0);
        self.show_if(
            Witness::Marking,
            at.hop > 0 && is_nack && letter.marks == 0 && self.learns(at),
        );
        self.pass_up(at, letter.kind, letter.marks);
    }

    /// A switch acts on one piece of feedback for each burst, its `own` or another's.
    fn may_tell(&mut self, at: At, own: bool, regardless: bool) -> bool {
        let first = !self.state.visit(at).past.has(Past::TOLD);
        self.state.visit_mut(at).past.add(Past::TOLD);
        if !first && !regardless {
            self.see(at, Fact::Silent { own });
        }
        first || regardless
    }

    fn pass_up(&mut self, at: At, kind: Kind, mut marks: u8) {
        let (learns, refused) = (self.learns(at), self.state.visit(at).past.has(Past::REFUSED));
        let (fault, marks_it) = if learns { lesson(kind, marks) } else { (false, false) };
        // A switch that refused the burst gave it no wavelength, and has nothing to learn about.
        if learns && !refused {
            self.count(at, kind, fault);
        }
        let withheld = self.network.has(Variant::NeverMark)
            || (refused && self.network.has(Variant::UnmarkedRefusal));
        let marking = (marks_it && !withheld) || self.network.has(Variant::MarkEverywhere);
        if kind == Kind::NACK && marking {
            marks += 1;
            self.see(at, Fact::Marked);
            self.show_if(Witness::MarkedRefusal, learns && refused);
            if marks > 1 {
                self.breach(at, Breach::MarkedAgain);
            }
        }
        if at.hop > 0 {
            self.relay(Letter { marks, ..self.upstream(at, kind) });
        } else if kind == Kind::NACK {
            self.state.burst_mut(at.slot).past.add(Past::NACKED);
            if marks == 0 {
                self.breach(at, Breach::NeverMarked);
            }
        }
    }

    fn count(&mut self, at: At, kind: Kind, fault: bool) {
        let visit = *self.state.visit(at);
        self.see(at, Fact::Counted { fault, wavelength: visit.output.wavelength });
        self.state.visit_mut(at).past.add(if fault { Past::FAULT } else { Past::SUCCESS });
        if visit.past.has(Past::UPDATED) {
            self.breach(at, Breach::UpdatedAgain);
        }
        if kind == Kind::ACK {
            self.state.burst_mut(at.slot).past.add(Past::ACKED);
        } else {
            self.judge_blame(at, fault);
        }
    }
}
