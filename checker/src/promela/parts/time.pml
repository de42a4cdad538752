/* -------------------------------------------------------------------------------------- time */

/* Whatever is due must happen before time moves, in any order. Whatever is optional may happen
 * at any instant, between any two of those. */
hidden int urgent, optional, counting, judging, sent_now, anyone_live, in_use, blocked;

#define is_setup(place) STARTS_CHECK(role(mail[place].label, node_of(place)), mail[place].kind)
#define is_running(left) (left != none && left > 0)

/* Under queueing a setup waits for the processor, and for setups before mail[limit]. Any other
 * message waits only behind those of its own burst. */
inline must_wait(place, limit) {
    blocked = false;
    for (o : 0 .. SLOTS - 1) {
        blocked = blocked || burst[o].at[node_of(place)].clock[ANSWER] != none && is_setup(place)
    }
    for (o : 0 .. limit - 1) {
        blocked = blocked || mail[o].line == line_of(node_of(place), QUEUE, 0) &&
            (mail[o].label == mail[place].label || is_setup(place) && is_setup(o))
    }
}

inline survey_letter() {
    in_use = in_use | 1 << mail[i].label;
    if
#if QUEUEING
    :: lane_of(i) == QUEUE -> must_wait(i, i); urgent = urgent || !blocked
#endif
    :: lane_of(i) != QUEUE ->
        blocked = (mail[i].age < t_link || i > 0 && mail[i - 1].line == mail[i].line);
        urgent = urgent || !blocked && mail[i].age >= t_link + JITTER
    fi;
    if
    :: !blocked -> ready = ready | 1 << i; can_move(WORK(recipient(i)))
    :: else
    fi
}

inline survey_machine() {
    anyone_live = true;
    in_use = in_use | 1 << s;
    for (i : 0 .. ANSWER) {
        counting = counting || burst[s].at[n].clock[i] != none;
        if
        :: burst[s].at[n].clock[i] == 0 -> expiries++; can_move(WORK(n))
        :: else
        fi
    }
    counting = counting || n > 0 && n < EXIT && (hold(s, n).begins > 0
        || is_running(hold(s, n).ends) || is_running(hold(s, n).ready_in)
        || hold(s, n).starts_in != none || hold(s, n).deadline != none)
}

inline survey_burst() {
    counting = counting || burst[s].deadline != none;
    for (n : 0 .. EXIT) {
        if
        :: is_live(s, n) -> survey_machine()
        :: else
        fi
    }
    for (i : 0 .. EXIT * t_link - 1) {
        if
        :: burst[s].light[i] != none -> counting = true; in_use = in_use | 1 << s
        :: else
        fi
    }
    counting = counting || burst[s].laser != none;
    optional = optional || closes_left > 0 && (is_open(s) || is_live(s, EXIT));
    if
    :: is_endless(s) -> optional = true; can_move(ENDING(s))
    :: !is_open(s) && !(in_use >> s & 1) -> retire()
    :: else
    fi;
    judging = judging || burst[s].dark_for != none || burst[s].freed_in != none
}

/* Works out what can happen next, and frees the slot of any burst of which nothing is left. */
inline survey() {
    ready = 0; expiries = 0; can_open = false;
    urgent = false; optional = false; anyone_live = false; in_use = 0;
#ifdef FAIRNESS
    movable = 0;
#endif
    counting = (letters > 0);
    judging = OWN_DEADLINES;
    for (i : 0 .. letters - 1) { survey_letter() }
    for (s : 0 .. SLOTS - 1) {
        if
        :: burst[s].phase != FREE -> survey_burst()
        :: else
        fi;
        can_open = can_open || burst[s].phase == FREE && bursts_left > 0
    }
    urgent = urgent || expiries > 0;
    optional = optional || can_open || ready != 0;
    can_tick = !urgent && (optional || counting || judging);
    require(no_deadlock, urgent || optional || counting || !anyone_live)
}

/* The file's own properties see a burst's last state, and then the network without it. */
inline settle() {
#if OWN
    watch_own(); survey(); watch_own();
#endif
    survey()
}

inline age_hold() {
    require(refusal_travels_upstream, hold(s, n).deadline != 0);
    hold(s, n).deadline = (hold(s, n).deadline == 0 -> none : hold(s, n).deadline);
    count_down(hold(s, n).deadline);
    count_down(hold(s, n).begins);
    count_down(hold(s, n).ends);
    count_down(hold(s, n).starts_in);
    count_down(hold(s, n).ready_in)
}

inline age_everything() {
    for (i : 0 .. letters - 1) { mail[i].age++; require(within_bounds, mail[i].age < none) }
    age_own();
    for (s : 0 .. SLOTS - 1) {
        age_service();
#if RETRIES
        count_down(burst[s].stale_for);
#endif
        sent_now = (burst[s].laser != none && burst[s].remaining == 1);
        require(refusal_travels_upstream, burst[s].deadline != 0);
        burst[s].deadline = (burst[s].deadline == 0 -> none : burst[s].deadline);
        count_down(burst[s].deadline);
        if
        :: sent_now -> go_dark(s, SENT); last_bit(s)
        :: burst[s].laser != none && burst[s].remaining > 1 -> count_down(burst[s].remaining)
        :: else
        fi;
        for (n : 0 .. EXIT) {
            if
            :: is_live(s, n) ->
                for (i : 0 .. ANSWER) { count_down(burst[s].at[n].clock[i]) }
                if
                :: n > 0 && n < EXIT && hold(s, n).output != none -> age_hold()
                :: else
                fi
            :: else
            fi
        }
        if
        :: sent_now -> judge_bookings()
        :: else
        fi
    }
}

/* Goes straight to the next instant at which anything can happen. */
inline advance() {
    do
    ::  printf("tick\n");
        shine();
        age_everything();
        settle();
        if
        :: urgent || optional || !counting && (OWN || !judging) -> break
        :: else
        fi
    od;
    moved(TIME);
    watch_fairness();
    watch_time(true)
}
