//! Which free names a world can still depend on.
//!
//! Once every setup has passed, nothing reads the offset or a switch's delays again. A zone that
//! forgets what it knew of such names has the same futures, and is one with many others. A wrong
//! answer here costs time and no more, since forgetting only adds points.

use crate::network::{Plan, World, rows_ahead, setups};
use crate::polyhedra::vector::Matrix;
use crate::symbolic::Form;
use crate::time::Number;
use burstcheck_spec::syntax::{Action, Expr};
use burstcheck_spec::{MessageId, Role, Row, Side, StateId};

/// A bit for each column.
pub(super) type Names = u32;

pub(super) struct Needs {
    setups: Vec<MessageId>,
    /// Those that links and monitors read.
    always: Names,
    /// By role and state, those that the rows ahead read.
    by_state: Vec<Vec<Names>>,
    t_oxc: Names,
}

impl Needs {
    pub(super) fn new(plan: &Plan<Form>, forms: &Matrix) -> Needs {
        let names = |form: &Form| {
            let columns = forms[form.position()].iter().enumerate().skip(1);
            columns
                .fold(0, |names: Names, (column, &entry)| names | Names::from(entry != 0) << column)
        };
        let of_all = |list: &[Form]| list.iter().map(names).fold(0, |all, own| all | own);
        let (delays, protocol) = (&plan.delays, &plan.shape.protocol);
        let mut constants =
            vec![of_all(&delays.t_setup), of_all(&delays.t_oxc), of_all(&delays.t_link)];
        constants.extend(
            (0..protocol.parameters().count()).map(|position| of_all(&plan.parameter(position))),
        );
        let reader = Reader { constants: &constants, setups: &setups(protocol) };
        let by_state = |&role: &Role| {
            let machine = protocol.machine(role);
            let ahead = |state| {
                rows_ahead(machine, StateId(state))
                    .into_iter()
                    .fold(0, |all, row| all | reader.row(row))
            };
            (0..machine.states().len() as u8).map(ahead).collect()
        };
        let monitors = protocol.free_within().map_or(0, |formula| reader.expr(formula));
        Needs {
            always: if plan.is_watching() {
                Names::MAX
            } else {
                constants[2] | names(&delays.jitter) | monitors
            },
            by_state: Role::ALL.iter().map(by_state).collect(),
            setups: setups(protocol),
            t_oxc: constants[1],
        }
    }

    pub(super) fn of(&self, plan: &Plan<Form>, world: &World<Form>) -> Names {
        if world.budgets.bursts > 0
            || world.mail.iter().any(|letter| self.setups.contains(&letter.message))
        {
            return Names::MAX;
        }
        world.live_places().fold(self.always, |all, (at, place)| {
            let role = plan.route_of(world, at.slot).role(at.depth);
            let will_configure = place.hold.is_some_and(|hold| hold.starts_in.is_some());
            all | self.by_state[role as usize][usize::from(place.machine.state.0)]
                | if will_configure { self.t_oxc } else { 0 }
        })
    }
}

struct Reader<'a> {
    constants: &'a [Names],
    setups: &'a [MessageId],
}

impl Reader<'_> {
    fn row(&self, row: &Row) -> Names {
        let guard = row.guard.formulas().into_iter().map(|formula| self.expr(formula));
        guard
            .chain(row.actions.iter().map(|action| self.action(action)))
            .fold(0, |all, own| all | own)
    }

    fn action(&self, action: &Action) -> Names {
        match action {
            Action::Send(Side::Downstream, message, _) if self.setups.contains(message) => {
                Names::MAX
            }
            Action::Send(_, _, fields) => {
                fields.iter().fold(0, |all, field| all | self.expr(field))
            }
            Action::Assign(_, value) | Action::StartTimer(_, value) => self.expr(value),
            Action::If(guard, action) => (guard.formulas().into_iter())
                .fold(self.action(action), |all, one| all | self.expr(one)),
            Action::Notify(..) | Action::StopTimer(_) => 0,
            Action::Reserve { .. }
            | Action::Available { .. }
            | Action::Retry
            | Action::Evict { .. }
            | Action::Check
            | Action::Configure { .. } => Names::MAX,
        }
    }

    fn expr(&self, expr: &Expr) -> Names {
        match expr {
            Expr::Constant(constant) => self.constants[usize::from(*constant)],
            Expr::Binary(_, left, right) => self.expr(left) | self.expr(right),
            Expr::Offset => Names::MAX,
            // The jitter is always kept.
            Expr::Literal(_) | Expr::Variable(_) | Expr::Waited | Expr::Jitter => 0,
            Expr::Hops | Expr::HopsLeft | Expr::AllWavelengths | Expr::Unary(..) => 0,
        }
    }
}
