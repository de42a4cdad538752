/* ---------------------------------------------------------------------------------- liveness */

#ifdef FAIRNESS
/* Weak fairness for time, for the end of each unannounced burst, and for the work of each depth.
 * Faults, closes and new bursts need never happen, so pan's -f would assume too much. `turn` goes
 * round the classes, and passes each when it moves or cannot. A fair run goes round for ever. */
#define TIME          0
#define ENDING(slot)  (1 + slot)
#define WORK(node)    (1 + SLOTS + node)
#define CLASSES       (WORK(EXIT) + 1)

hidden int movable;
byte turn;
bool fair;
bool unfinished_source[SLOTS], outlives_source[SLOTS];

#define can_move(class) movable = movable | 1 << class
#define moved(class)    turn = turn + (turn == class)

inline watch_fairness() {
    movable = movable | can_tick << TIME;
    do
    :: turn < CLASSES && !(movable >> turn & 1) -> turn++
    :: else -> break
    od;
    fair = (turn == CLASSES);
    turn = turn % CLASSES;
    for (s : 0 .. SLOTS - 1) {
        value = !is_open(s) && is_live(s, 0);
        for (n : 1 .. EXIT) { value = value || is_live(s, n) }
        outlives_source[s] = value && (burst[s].phase != UNSENT || !is_live(s, 0) && burst[s].laser == none);
        unfinished_source[s] = is_open(s)
    }
}

/* A slot is not reused while anything of its burst remains, so no later burst can pay its debts. */
ltl wavelengths_freed { ([]<> fair) -> EACH_CLEARS(outlives_source) }
ltl source_terminates { ([]<> fair) -> EACH_CLEARS(unfinished_source) }
#else
#define can_move(class)  skip
#define moved(class)     skip
#define watch_fairness() skip
#endif

#ifdef PROGRESS
bool timely; /* the last step took time, or ended the run */
#define watch_time(ticked) timely = (ticked || !urgent && !can_tick)

ltl time_advances { []<> timely }
#else
#define watch_time(ticked) skip
#endif
