//! The facts of a step, which are in bytes, as the narrator takes them.

use super::narrator::{Happening, Narrator};
use crate::actor::Report;
use crate::fact::{At, Fact, Observer};
use crate::world::{Post, Small};
use crate::{Action, Story};
use burstcheck_spec::rules::Span;
use burstcheck_spec::{MessageId, Value, WavelengthSet};

pub(in crate::network) fn tell(story: &mut Story<'_>, action: Action) {
    let (cast, choice) = (story.cast(), story.choice(action));
    let mut narrator = Narrator::new(cast, &mut story.journal, choice);
    story.model.take(&mut story.state, action, &mut narrator);
}

impl Observer for Narrator<'_> {
    fn see(&mut self, at: At, fact: Fact) {
        let stopped = |post: Post, is_lost| Happening::Stopped {
            lane: post.letter.lane(),
            message: MessageId(post.letter.message),
            fields: post.fields().map(Small::value),
            is_lost,
        };
        let happening = match fact {
            Fact::Opened { route } => Happening::Opened { route },
            Fact::Offered { state, event, fields } => {
                Happening::Offered { state, event, fields: fields.map(Small::value) }
            }
            Fact::Reported(report) => reported(report),
            Fact::Sent { to, post } => Happening::Sent {
                to,
                message: MessageId(post.letter.message),
                fields: post.fields().map(Small::value),
            },
            Fact::Lost(post) => stopped(post, true),
            Fact::Queued(post) => stopped(post, false),
            Fact::Notified(notice) => Happening::Notified(notice),
            Fact::TimerStarted(timer, ticks) => Happening::TimerStarted(timer, Value(ticks)),
            Fact::TimerStopped(timer) => Happening::TimerStopped(timer),
            Fact::Configuring(channel) => Happening::Configuring(channel),
            Fact::Light { input, output } => Happening::Light { input, output },
            Fact::BrokeOwn(position, failure) => Happening::BrokeOwn(position, failure),
            Fact::Broke { breach, channel, other } => Happening::Broke { breach, channel, other },
        };
        self.tell(at, happening);
    }

    fn tick(&mut self) {
        self.journal.tick();
    }
}

fn reported(report: Report) -> Happening<Value> {
    match report {
        Report::Fired(row) => Happening::Fired(Some(row.into())),
        Report::NoRow => Happening::Fired(None),
        Report::Reserved(hold) => Happening::Reserved {
            input: hold.input.get(),
            output: hold.output,
            span: Span { from: Value(hold.from.into()), end: hold.end.value() },
        },
        Report::NoWavelength => Happening::NoWavelength,
        Report::NoSuchOutput => Happening::NoSuchOutput,
        Report::Available(set) => Happening::Available(WavelengthSet(set.into())),
        Report::Retry => Happening::Retry,
        Report::TooLate => Happening::TooLate,
        Report::Evicted { slot } => Happening::Evicted { slot },
        Report::Freed(hold) => Happening::Freed(hold.output),
        Report::Overflow => Happening::Overflow,
    }
}
