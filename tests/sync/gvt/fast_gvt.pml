/*
 * The protocol of sync/gvt/fast_gvt.c, with each shared access as one step, for spin.
 *
 * Two tokens hop between three members, later or not with each hop, while rounds follow one
 * another. No round may give a time beyond a token, and once the tokens are gone the second round
 * must say so. With SENDER_FORGETS, LOOKS_LATE or SENDER_LOOKS_EARLY defined, one rule is broken, and spin
 * must find that.
 */
#define MEMBERS 3
#define TOKENS 2
#define NEVER 9

bit round;
byte missing, minimum;
byte time[TOKENS] = 1, holder[TOKENS], hops = 3;

#define AT(token) (holder[token] == self -> time[token] : NEVER)
#define MIN(a, b) ((a) < (b) -> (a) : (b))

inline hop(token)
{
#ifdef SENDER_LOOKS_EARLY
    open = round != reported;
#endif
    atomic { /* the delivery */
        if
        :: hops == 0 -> time[token] = NEVER
        :: hops > 0 ->
            hops--;
            if :: time[token]++ :: skip fi;
            if :: holder[token] = (self + 1) % MEMBERS :: holder[token] = (self + 2) % MEMBERS fi
        fi;
        stamp = time[token]
    }
#ifndef SENDER_LOOKS_EARLY
    open = round != reported;
#endif
    d_step {
#ifndef SENDER_FORGETS
        if :: open -> sent = MIN(sent, stamp) :: else fi;
#endif
        open = false;
        stamp = 0
    }
}

active [MEMBERS] proctype member()
{
    byte self = _pid, sent = NEVER, pending, stamp;
    bit reported, seen, open;
end:
    do
    :: AT(0) != NEVER -> hop(0)
    :: AT(1) != NEVER -> hop(1)
#ifdef LOOKS_LATE
    :: pending = MIN(AT(0), AT(1));
        seen = round;
#else
    :: atomic { round != reported -> seen = round }
        pending = MIN(AT(0), AT(1));
#endif
        if
        :: seen != reported ->
            d_step { minimum = MIN(minimum, MIN(pending, sent)); sent = NEVER; pending = 0; reported = seen }
            missing--
        :: else
        fi
    od
}

active proctype opener()
{
    byte idle_rounds;
    do
    :: idle_rounds = (time[0] == NEVER && time[1] == NEVER -> idle_rounds + 1 : 0);
        minimum = NEVER;
        missing = MEMBERS;
        round = !round;
        missing == 0; /* a round that never closes is an invalid end state */
        assert(minimum <= time[0] && minimum <= time[1]);
        if
        :: minimum == NEVER -> break
        :: else -> assert(idle_rounds < 2) /* a slow sender may count its token in one more round */
        fi
    od
}
