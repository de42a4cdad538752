/* ------------------------------------------------------------------------------------ values */

/* Times, lengths and wavelengths are bytes. `none` is above every number. It also marks a stopped
 * clock and a dark fibre. Time appears only as countdowns, so the state space is finite. */
#define none 255

#define minus(x, y) ((x) > (y) -> (x) - (y) : 0)
/* Arithmetic on `none` gives `none`. calc() is for storing, and wide() for comparing. */
#define calc(x, unknown) ((unknown) -> none : ((x) < none -> (x) : none + 1))
#define wide(x, unknown) ((unknown) -> 2147483647 : (x))
#define lesser(x, y)  ((x) < (y) -> (x) : (y))
#define greater(x, y) ((x) > (y) -> (x) : (y))

/* A set of wavelengths is worked out with a bit for each, and stored as one less, so that the empty
 * set is `none`. A row that puts a wavelength from 8 to 63 in one stops pan with a bad index. */
hidden byte wavelength_below_8[1];
#define ALL_BITS       ((1 << WAVELENGTHS) - 1)
#define bits_in(x)     (((x) + 1) % 256)
#define bit_of(x)      ((x) < 64 -> (1 << (x) % 8) + wavelength_below_8[(x) / 8] : 0)
#define count_bits(x)  (count_four((x) % 16) + count_four((x) / 16))
#define count_four(x)  ((x) - (x) / 2 - (x) / 4 - (x) / 8)
#define lowest_bit(x)  count_bits(((x) - 1) & ~(x) & 255)
#define highest_bit(x) (((x) > 1) + ((x) > 3) + ((x) > 7) + ((x) > 15) + ((x) > 31) + ((x) > 63) + ((x) > 127))

/* pan names a failed assertion by its text, so each safety property has a variable to assert. */
hidden byte no_collision, configured_before_burst, no_cut_without_cause, no_misdelivery;
hidden byte no_unspecified_reception, refusal_travels_upstream, no_deadlock;
hidden byte destination_informed, told_once, no_false_failure, no_false_success;
hidden byte close_travels, freed_promptly;
/* Not a property of the protocol: a value or a message did not fit, so the search proves nothing. */
hidden byte within_bounds;

/* Whatever takes an expression is a macro: SPIN 6.5 misreads (c -> x : y) in an inline's arguments. */
#define require(property, condition) property = (condition); assert(property)
#define waived(property, condition)  property = (condition)

/* Working storage that never outlives a d_step. */
hidden int i, j, s, n, o, value;

#define set(target, x) value = x; require(within_bounds, value <= none); target = value
#define lapse(left) left = (left == 0 || left == none -> none : left - 1)
inline count_down(left) { left = left - (left != none && left > 0) }

/* ------------------------------------------------------------------------------------ routes */

/* A node is known by its depth: 0 for a source, 1 to CORES for a switch, EXIT for a destination.
 * A route is 1 if it is from the second source, plus 2 if it is to the second destination. */
#define EXIT (CORES + 1)
#define entry(slot)          (burst[slot].route % 2 -> SECOND_ENTRY : 1)
#define before(slot, node)   (node == entry(slot) -> 0 : node - 1)
#define after(slot, node)    (node == 0 -> entry(slot) : node + 1)
#define branch(slot, node)   (node == EXIT && burst[slot].route / 2)
#define own_link(slot, node) (burst[slot].route % 2 && node == SECOND_ENTRY || branch(slot, node))
/* Each burst leaves its source on a fibre of its own. Between switches they share one. */
#define same_fibre(slot, other, node) (node > entry(slot) && node > entry(other))
#define role(slot, node) \
    (node == 0 -> source : (node == EXIT -> destination : (EDGE && node == entry(slot) -> edge : core)))

/* ------------------------------------------------------------------------------------- state */

#define ANSWER TIMERS /* the clock of a switch's check, or of a destination's upper layer */

/* Every node runs one machine for each burst. */
typedef Machine {
    mtype state;                   /* 0 when idle */
    byte var[KEPT] = none;
#if NOTICES
    byte told;                     /* a bit for each notice that a property reads */
#endif
#if RETRIES
    byte stale;                    /* it works for an earlier attempt */
#endif
    byte clock[TIMERS + 1] = none
}

/* A reservation and its cross-connect. A channel is 2 * wavelength + branch. */
typedef Hold {
    byte output = none;    /* the channel, if anything is reserved */
    byte input = none;     /* the wavelength that the burst is expected on */
    byte begins;           /* the reservation is for [begins, ends) */
    byte ends = none;
    byte starts_in = none; /* until configuration starts, once ordered */
    byte ready_in = none;  /* until it is finished, once started */
    byte deadline = none;  /* by when a refusal downstream must have freed it */
    byte disturbed         /* another cross-connect has since taken its input or output */
}

#define FREE    0
#define OVER    1 /* the source has completed, failed or been closed */
#define SENT    2 /* the last bit has left */
#define UNSENT  3
#define EXCUSED 1 /* by an error, contention or a close */
#define LOSSY   2 /* by a lost message */

/* What the source may still report, and what the destination's upper layer knows. */
#define MUTE     0
#define SENDING  1
#define REFUSED  2
#define STOPPED  3 /* closed before its last bit */
#define UNAWARE  0
#define OFFERED  1
#define TAKEN    2
#define DECLINED 3 /* closed before it was taken */
#define CLOSED   4
#define ENDED    5

typedef Burst {
    byte phase;
    byte route;
    byte deadline = none; /* by when a refusal must have reached its source */
    byte excuse;           /* why it may be cut */
    byte remaining = none; /* ticks of light to send, if announced */
    byte laser = none;     /* the channel that its source is lighting */
    byte sender;
    byte receiver;
    byte spoiled;          /* the destination will not get all of it, and no message was lost */
    byte dark_for = none;  /* since the last bit left, while there has been no fault */
    byte heard_in = none;  /* by when a close must have reached the other end */
    byte freed_in = none;  /* and have freed every switch */
#if FACTS
    byte past;             /* a bit for each fact that a property reads */
#endif
#if RETRIES
    byte whole = none;     /* its length, if announced */
    byte stale_for;        /* until the light of earlier attempts has had time to arrive */
    byte old_receiver;     /* as `receiver` and `spoiled`, for those attempts */
    byte old_spoiled;
#endif
    Machine at[EXIT + 1];
    Hold held[CORES];
    byte light[EXIT * t_link] = none
}

Burst burst[SLOTS];

#define hold(slot, node)        burst[slot].held[node - 1]
#define fibre(slot, node, cell) burst[slot].light[(node) * t_link + cell]
#define is_connected(slot, node) (hold(slot, node).ready_in == 0 || hold(slot, node).starts_in == 0 && t_oxc == 0)
#define is_live(slot, node)     (burst[slot].at[node].state != 0)
#define is_open(slot)           (burst[slot].phase > OVER)
#define is_endless(slot)        (burst[slot].laser != none && burst[slot].remaining == none)

/* The signalling channels are FIFO lines in one array, which keeps the state vector short. A line
 * is a lane of the link into a node; the QUEUE lane is for those that wait for its processor. */
#define DOWN  0
#define UP    1
#define QUEUE 2
#define line_of(node, lane, second) (8 * (node) + 2 * (lane) + (second))
#define node_of(place) (mail[place].line / 8)
#define lane_of(place) (mail[place].line % 8 / 2)
#define recipient(place) \
    (lane_of(place) == UP -> before(mail[place].label, node_of(place)) : node_of(place))

typedef Letter {
    byte line; byte label; mtype kind; byte age;
#if RETRIES
    byte stale;
#endif
    byte data[FIELDS]
}

Letter mail[MAIL]; /* in order of line, then of sending */
byte letters;

/* What is left of the budgets. */
byte bursts_left = BURSTS, losses_left = LOSSES, errors_left = ERRORS, closes_left = CLOSES;
byte keepalive_losses_left = KEEPALIVE_LOSSES;

/* What can happen next. These follow from the rest of the state; see survey(). */
int ready;     /* a bit for each letter that can be delivered */
byte expiries; /* how many clocks are at zero */
bool can_open = true, can_tick = true;

/* The event in hand: for burst b, at depth d. All of this is reset before a state is stored. */
byte b, d, choice, waited;
mtype machine, origin, event;
byte field[FIELDS + 1] = none;
byte temp[TEMPS] = none; /* variables that no later row reads */

#define hops(slot, node) minus(node + 1, entry(slot))
#define me burst[b].at[d]

/* What belongs to an earlier attempt; see "attempts" below. No switch delays light. */
#if RETRIES
#define is_stale(slot, node)        burst[slot].at[node].stale
#define has_stale_light(slot, node) (burst[slot].stale_for > (EXIT - node) * t_link)
#define receiver_of(slot, is_old)   (is_old -> burst[slot].old_receiver : burst[slot].receiver)
#else
#define is_stale(slot, node)        false
#define has_stale_light(slot, node) false
#define receiver_of(slot, is_old)   burst[slot].receiver
#endif
#define offset (burst[b].route % 2 -> SECOND_OFFSET : OFFSET)

#define receives(side, message) (origin == side && event == message)
#define expires(timer)          (origin == clocks && event == timer)
#define checked                 (origin == processor)
