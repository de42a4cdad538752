/* ------------------------------------------------------------------------------------- light */

/* Light knows nothing of labels or machines: it follows whichever cross-connect takes its
 * wavelength. It is judged only while time passes, after the events of an instant. */

hidden int starting, beam, onward;

#define arriving(slot, node) (node < entry(slot) -> none : fibre(slot, before(slot, node), t_link - 1))
#define carries(slot) (hold(slot, n).ready_in == 0 && hold(slot, n).input == beam / 2)
#define same_input (same_fibre(s, o, n) && hold(o, n).input == hold(s, n).input)

/* A cross-connect that starts at switch n takes its input from any older one, and spoils any
 * other on its output. Two that start together spoil each other. */
inline start_configuring() {
    starting = 0;
    for (s : 0 .. SLOTS - 1) {
        if
        :: hold(s, n).starts_in == 0 ->
            starting = starting | 1 << s;
            hold(s, n).starts_in = none;
            hold(s, n).ready_in = t_oxc;
            hold(s, n).disturbed = false
        :: else
        fi
    }
    for (s : 0 .. (starting -> SLOTS - 1 : -1)) {
        for (o : 0 .. SLOTS - 1) {
            if
            :: (starting >> s & 1) && o != s && hold(o, n).ready_in != none &&
               (same_input || hold(o, n).output == hold(s, n).output) ->
                hold(o, n).disturbed = true;
                hold(o, n).ready_in = (same_input && !(starting >> o & 1) -> none : hold(o, n).ready_in)
            :: else
            fi
        }
    }
}

/* Takes the beam of burst s through switch n: by another burst's cross-connect, if one takes it. */
inline cross() {
    onward = none;
    for (o : 0 .. SLOTS - 1) {
        onward = (onward == none && o != s && same_fibre(s, o, n) && carries(o) -> hold(o, n).output : onward)
    }
    onward = (onward == none && carries(s) -> hold(s, n).output : onward);
    require(configured_before_burst, !hold(s, n).disturbed && (hold(s, n).output == none || carries(s)));
    require(no_cut_without_cause, onward != none || burst[s].excuse || has_stale_light(s, n));
    if
    :: onward == none && !has_stale_light(s, n) -> cut(s)
    :: else
    fi;
    for (o : 0 .. s - 1) { require(no_collision, onward == none || onward != fibre(o, n, 0)) }
}

/* A destination takes a burst's light for as long as its machine for that burst is live. */
inline absorb() {
    require(no_misdelivery, beam % 2 == branch(s, EXIT));
    require(no_cut_without_cause, no_misdelivery && is_live(s, EXIT) || burst[s].excuse || has_stale_light(s, EXIT));
    if
    :: no_misdelivery && is_live(s, EXIT) ->
        require(destination_informed, receiver_of(s, has_stale_light(s, EXIT)) != UNAWARE)
    :: !(no_misdelivery && is_live(s, EXIT)) && !has_stale_light(s, EXIT) -> cut(s)
    :: else
    fi
}

/* One tick of light, from the far end so that each fibre is read before it moves. */
inline shine() {
    for (n : 1 .. CORES) { start_configuring() }
    for (i : 0 .. EXIT) {
        n = EXIT - i;
        for (s : 0 .. SLOTS - 1) {
            beam = (n == 0 -> burst[s].laser : arriving(s, n));
            if
            :: beam == none || n == 0 -> onward = beam
            :: beam != none && n == EXIT -> absorb()
            :: else -> cross()
            fi;
            if
            :: n < EXIT ->
                for (j : 1 .. t_link - 1) { fibre(s, n, t_link - j) = fibre(s, n, t_link - j - 1) }
                fibre(s, n, 0) = onward
            :: else
            fi
        }
    }
}
