/* --------------------------------------------------------------------------- what rows can do */

hidden int spot, new_line;

inline copy_letter(onto, out_of) {
    mail[onto].line = mail[out_of].line;
    mail[onto].label = mail[out_of].label;
    mail[onto].kind = mail[out_of].kind;
    mail[onto].age = mail[out_of].age;
#if RETRIES
    mail[onto].stale = mail[out_of].stale;
#endif
    for (j : 0 .. FIELDS - 1) { mail[onto].data[j] = mail[out_of].data[j] }
}

/* Puts a letter at the back of new_line, which is at mail[spot]. */
inline post(message) {
    require(within_bounds, letters < MAIL);
    letters = letters + (letters < MAIL);
    spot = letters - 1;
    do
    :: spot > 0 && mail[spot - 1].line > new_line -> copy_letter(spot, spot - 1); spot--
    :: else -> break
    od;
    mail[spot].line = new_line;
    mail[spot].label = b;
    mail[spot].kind = message;
    mail[spot].age = 0;
#if RETRIES
    mail[spot].stale = me.stale;
#endif
    for (j : 0 .. FIELDS - 1) { mail[spot].data[j] = 0 }
}

inline send(side, message) {
    n = (side == downstream -> after(b, d) : d);
    new_line = line_of(n, (side == downstream -> DOWN : UP), own_link(b, n));
    post(message)
}
#define send1(side, message, x)       send(side, message); set(mail[spot].data[0], x)
#define send2(side, message, x, y)    send1(side, message, x); set(mail[spot].data[1], y)
#define send3(side, message, x, y, z) send2(side, message, x, y); set(mail[spot].data[2], z)
#define send4(side, message, x, y, z, p)       send3(side, message, x, y, z); set(mail[spot].data[3], p)
#define send5(side, message, x, y, z, p, q)    send4(side, message, x, y, z, p); set(mail[spot].data[4], q)
#define send6(side, message, x, y, z, p, q, r) send5(side, message, x, y, z, p, q); set(mail[spot].data[5], r)

#define start(timer, ticks) set(me.clock[timer], ticks)
#define stop(timer)         me.clock[timer] = none
#define check()             me.clock[ANSWER] = t_setup

inline go_dark(slot, new_phase) {
    burst[slot].phase = new_phase;
    burst[slot].laser = none;
    burst[slot].remaining = none;
    burst[slot].deadline = (new_phase == OVER -> none : burst[slot].deadline)
}

/* A source's upper layer makes the light, and a destination's answers at once. */
#define clear_to_send(wavelength) value = wavelength; light_up()
inline light_up() {
    if
    :: burst[b].phase == UNSENT && value != none ->
        require(within_bounds, value < none / 2);
        burst[b].laser = 2 * value
    :: else
    fi
}
inline source_done() {
    require(no_cut_without_cause, burst[b].phase != UNSENT || burst[b].excuse);
    source_completes();
    go_dark(b, OVER)
}
inline source_fails() {
    require(no_cut_without_cause, !is_open(b) || burst[b].excuse);
    require(no_false_failure, burst[b].excuse || burst[b].sender != SENDING);
    source_reports();
    go_dark(b, OVER)
}

/* What befalls an earlier attempt neither excuses nor refuses the present one. */
#define if_fresh(statements) if :: !is_stale(b, d) -> statements :: else fi
#define give_excuse()        if_fresh(excuse_attempt())
#define refuse(delay)        if_fresh(refuse_attempt(delay))

inline excuse_attempt() {
    burst[b].excuse = (burst[b].excuse == LOSSY -> LOSSY : EXCUSED);
    burst[b].dark_for = none
}

/* Gives the source and each upstream holder until news that leaves in `delay` ticks can reach it. */
inline refuse_attempt(delay) {
    remember(b, was_refused);
    spoil(b);
    burst[b].sender = (burst[b].sender == SENDING -> REFUSED : burst[b].sender);
    value = delay + (d + 1 - entry(b)) * (t_link + JITTER);
    if
    :: burst[b].excuse != LOSSY && is_open(b) ->
        require(within_bounds, value < none);
        burst[b].deadline = (value < burst[b].deadline -> value : burst[b].deadline)
    :: else
    fi;
    for (n : 1 .. d - (d == EXIT)) {
        value = delay + (n < d -> d - n : 1) * (t_link + JITTER);
        if
        :: burst[b].excuse != LOSSY && hold(b, n).output != none ->
            require(within_bounds, value < none);
            hold(b, n).deadline = (value < hold(b, n).deadline -> value : hold(b, n).deadline)
        :: else
        fi
    }
}

inline free(slot) {
    hold(slot, d).output = none;
    hold(slot, d).input = none;
    hold(slot, d).begins = 0;
    hold(slot, d).ends = none;
    hold(slot, d).starts_in = none;
    hold(slot, d).ready_in = none;
    hold(slot, d).deadline = none;
    hold(slot, d).disturbed = false
}

/* What a setup asks for, counted from now, and what is booked on one channel. */
hidden int first_bit, duration, claim_begins, claim_ends, incoming;
hidden int horizon, unfinished, overlapping, w, taken, owed, among, wanted;

#if ANY_PICK
short pick; /* a digit for each reservation in the row: the wavelength to take, if admissible */
inline choose_wavelengths(ways) { do :: pick + 1 < ways -> pick++ :: true -> break od; skip }
#define preferred (pick % WAVELENGTHS)
#else
#define preferred 0
#endif

inline weigh(channel) {
    horizon = 0; unfinished = 0; overlapping = false;
    for (o : 0 .. SLOTS - 1) {
        if
        :: o != b && hold(o, d).output == channel ->
            horizon = (hold(o, d).ends > horizon -> hold(o, d).ends : horizon);
            unfinished = unfinished + (hold(o, d).ends > 0);
            overlapping = overlapping || hold(o, d).begins < claim_ends && claim_begins < hold(o, d).ends
        :: else
        fi
    }
}

inline claim() {
    claim_begins = first_bit - t_oxc;
    claim_ends = calc(first_bit + duration, duration == none);
    require(within_bounds, first_bit < none && claim_ends <= none)
}

/* Being late, or asking for no wavelength of the link, is the protocol's doing and excuses nothing. */
#define is_hopeless (claim_begins < t_setup || among == 0)

/* Books one of `among` and leaves it in `taken`, or `none` if the setup is refused. */
inline book() {
    claim();
    owed = hold(b, d).deadline;
    free(b);
    taken = none;
    for (w : 0 .. WAVELENGTHS - 1) {
        weigh(2 * w + branch(b, d + 1));
        taken = ((among >> w & 1) && ADMITS && (taken == none || w == preferred) -> w : taken)
    }
    if
    :: is_hopeless -> taken = none; refuse(t_setup)
    :: !is_hopeless && taken == none -> give_excuse(); refuse(t_setup)
    :: else ->
        hold(b, d).output = 2 * taken + branch(b, d + 1);
        hold(b, d).deadline = owed;
        hold(b, d).begins = claim_begins;
        hold(b, d).ends = claim_ends
    fi;
#if ANY_PICK
    pick = pick / WAVELENGTHS
#endif
}

#define ask(delay, length) set(first_bit, delay); set(duration, length)
#define on_link(x) (x < WAVELENGTHS -> 1 << x : 0)
#define assign(result, delay, length) \
    among = ALL_BITS; ask(delay, length); book(); hold(b, d).input = taken; result = taken
#define reserve_among(result, outputs, wavelength, delay, length) \
    set(incoming, wavelength); among = outputs & (CONVERTERS -> ALL_BITS : on_link(incoming)); \
    ask(delay, length); book(); hold(b, d).input = (taken == none -> none : incoming); result = taken
#define reserve(result, wavelength, delay, length) reserve_among(result, ALL_BITS, wavelength, delay, length)
#define reserve_output(result, leaving, wavelength, delay, length) \
    wanted = leaving; reserve_among(result, on_link(wanted), wavelength, delay, length)

/* Leaves in `taken` a bit for each of `among` that could be booked. */
inline look() {
    claim();
    taken = 0;
    for (w : 0 .. WAVELENGTHS - 1) {
        weigh(2 * w + branch(b, d + 1));
        taken = taken | (ADMITS -> among & 1 << w : 0)
    }
    if
    :: is_hopeless -> taken = 0; refuse(t_setup)
    :: !is_hopeless && taken == 0 -> give_excuse(); refuse(t_setup)
    :: else
    fi
}
#define available(result, candidates, delay, length) \
    among = (candidates) & ALL_BITS; ask(delay, length); look(); result = (taken == 0 -> none : taken - 1)

/* Drops whatever else expects light on this fibre and wavelength while this burst passes. */
#define evict(wavelength, delay, length) set(incoming, wavelength); ask(delay, length); drop_rivals()
inline drop_rivals() {
    claim_begins = minus(first_bit, t_oxc);
    for (o : 0 .. SLOTS - 1) {
        if
        :: o != b && same_fibre(b, o, d) && hold(o, d).input == incoming &&
           (duration == none || hold(o, d).begins < first_bit + duration) &&
           (hold(o, d).ends == none || first_bit != none && claim_begins < hold(o, d).ends) ->
            free(o)
        :: else
        fi
    }
}

#define configure_after(ticks) hold(b, d).starts_in = (hold(b, d).output == none -> none : ticks)
#define configure()            configure_after(0)
#define configure_in_turn()    configure_after((IMMEDIATE -> 0 : hold(b, d).begins))

/* A timer with no row lapses, and an idle machine need understand nothing. */
inline no_row() { require(no_unspecified_reception, !is_live(b, d) || origin == clocks) }

/* A machine that returns to its initial state keeps nothing. */
inline forget() {
    fall_silent();
    for (i : 0 .. KEPT - 1) { me.var[i] = none }
    for (i : 0 .. ANSWER) { me.clock[i] = none }
    if
    :: d > 0 && d < EXIT -> free(b)
    :: else
    fi
}
