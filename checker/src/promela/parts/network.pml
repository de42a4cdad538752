/* ------------------------------------------------------------------------------- the network */

/* One process takes every step, since all nodes share one time. A step is a tick, or one event
 * and the row that it fires. */
active proctype network() {
end:
    do
    :: d_step { can_tick -> advance() }
    :: atomic {
        if
        :: arrival()
        :: expiry()
@upper_layers
        fi;

        if
        :: machine == 0 /* the letter was lost or queued */
@machines
        fi;

        d_step { finish_step() }
       }
    od
}
