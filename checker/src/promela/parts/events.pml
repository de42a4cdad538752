/* ------------------------------------------------------------------------------------ events */

#define offer(side, what) machine = role(b, d); origin = side; event = what

/* Moves `choice` on to a letter that is ready. */
inline seek_letter() {
    do
    :: !(ready >> choice & 1) -> choice++
    :: else -> break
    od;
    b = mail[choice].label;
    d = recipient(choice)
}

inline remove_letter() {
    letters--;
    for (i : choice .. letters - 1) { copy_letter(i, i + 1) }
    for (j : 0 .. FIELDS - 1) { mail[letters].data[j] = 0 }
#if RETRIES
    mail[letters].stale = false;
#endif
    mail[letters].line = 0; mail[letters].label = 0; mail[letters].kind = 0; mail[letters].age = 0
}

inline deliver() {
    moved(WORK(d));
    offer((lane_of(choice) == UP -> downstream : upstream), mail[choice].kind);
    for (j : 0 .. FIELDS - 1) { field[j] = mail[choice].data[j] }
#if QUEUEING
    waited = (lane_of(choice) == QUEUE -> mail[choice].age : 0);
    must_wait(choice, letters);
    if
    :: lane_of(choice) == DOWN && blocked ->
        printf("burst %d, node %d: %e queues\n", b, d, event);
#if RETRIES
        value = mail[choice].stale;
#endif
        remove_letter();
        new_line = line_of(d, QUEUE, 0);
        post(event);
#if RETRIES
        mail[spot].stale = value;
#endif
        for (j : 0 .. FIELDS - 1) { mail[spot].data[j] = field[j] }
        machine = 0
    :: else -> take_attempt(); remove_letter()
    fi
#else
    take_attempt(); remove_letter()
#endif
}

inline lose() {
    printf("burst %d, node %d: %e is lost\n", b, d, mail[choice].kind);
    remove_letter()
}

/* Any letter that is ready is delivered, or lost as it comes off its link. */
inline arrival() {
    d_step { ready != 0 -> seek_letter() };
    do
    :: d_step { ready >> choice > 1 -> choice++; seek_letter() }
    :: d_step { deliver() }; break
#if LOSSES
    :: d_step {
        losses_left > 0 && lane_of(choice) != QUEUE ->
        losses_left--;
        if
        :: is_stale_letter(choice) ->
            forgive_old()
        :: else ->
            burst[b].excuse = LOSSY;
            burst[b].deadline = none; burst[b].spoiled = false;
            burst[b].dark_for = none; burst[b].heard_in = none; burst[b].freed_in = none;
            for (n : 1 .. CORES) { hold(b, n).deadline = none }
        fi;
        lose()
       }; break
#endif
#if KEEPALIVE_LOSSES
    :: d_step {
        keepalive_losses_left > 0 && lane_of(choice) != QUEUE && mail[choice].kind == KEEPALIVE ->
        keepalive_losses_left--;
        lose()
       }; break
#endif
    od
}

/* Stops the chosen one of the clocks that are at zero, and makes its event. */
inline ring() {
    value = 0;
    for (s : 0 .. SLOTS - 1) {
        for (n : 0 .. EXIT) {
            for (i : 0 .. (is_live(s, n) -> ANSWER : -1)) {
                if
                :: burst[s].at[n].clock[i] == 0 && value == choice -> b = s; d = n; j = i; value++
                :: else -> value = value + (burst[s].at[n].clock[i] == 0)
                fi
            }
        }
    }
    me.clock[j] = none;
    moved(WORK(d));
    if
    :: j != ANSWER -> offer(clocks, j)
    :: j == ANSWER && d == EXIT ->
        answer(once_taken);
        offer(upper, Setup_Complete); field[0] = 0
    :: else -> offer(processor, 0); field[0] = 0
    fi
}

/* A timer expires, a switch finishes its check, or a destination's upper layer takes the burst. */
inline expiry() {
    expiries > 0;
    do
    :: d_step { choice + 1 < expiries -> choice++ }
    :: d_step { ring() }; break
    od;
#if ERRORS || CONFIRMS
    if
    :: true
#if ERRORS
    :: d_step { checked && errors_left > 0 && ERROR_CODES > 1 -> errors_left--; give_excuse(); refuse(0); field[0] = 1 };
        do
        :: field[0] + 1 < ERROR_CODES -> field[0]++
        :: true -> break
        od
#endif
#if CONFIRMS
    :: origin == upper -> field[0] = 1
#endif
    fi
#endif
}

inline open_burst(way, length) {
    d_step {
        can_open ->
        do
        :: burst[b].phase != FREE -> b++
        :: else -> break
        od;
        bursts_left = bursts_left - !FOREVER;
        burst[b].phase = UNSENT;
        burst[b].route = way;
        burst[b].remaining = length;
        burst[b].sender = SENDING;
#if RETRIES
        burst[b].whole = length;
#endif
        remember(b, was_announced * (length != none));
        offer(upper, Open); field[0] = length; field[1] = offset
    }
}

/* An unannounced burst comes to its natural end. */
inline end_burst(slot) {
    d_step {
        is_endless(slot) ->
        b = slot; moved(ENDING(slot)); last_bit(b); closing(); go_dark(b, OVER); offer(upper, Close)
    }
}

inline close_source(slot) {
    d_step {
        closes_left > 0 && is_open(slot) && !is_endless(slot) ->
        closes_left--; b = slot; give_excuse(); remember(b, was_closed);
        if
        :: burst[b].phase == UNSENT -> burst[b].sender = STOPPED; cut(b)
        :: else
        fi;
        closing(); go_dark(b, OVER); offer(upper, Close)
    }
}

/* Closing before the answer is a refusal. */
inline close_destination(slot) {
    d_step {
        closes_left > 0 && is_live(slot, EXIT) ->
        closes_left--; b = slot; d = EXIT; give_excuse(); if_fresh(remember(b, was_closed); closing());
        answer(once_closed);
        if
        :: me.clock[ANSWER] != none -> me.clock[ANSWER] = none; refuse(0)
        :: else
        fi;
        offer(upper, Close)
    }
}

inline finish_step() {
    settle_attempt();
    if
    :: !is_live(b, d) -> forget()
    :: else
    fi;
    b = 0; d = 0; choice = 0; waited = 0; machine = 0; origin = 0; event = 0;
    for (j : 0 .. FIELDS) { field[j] = none }
#if ANY_PICK
    pick = 0;
#endif
    settle();
    watch_fairness();
    watch_time(false)
}
