/* rollout.maude and its invariant, written directly in Promela, with the same states.
 * The benchmark sets N, the number of replicas, with spin -DN=... */
#define OLD 0
#define STAGED 1
#define NEW 2

bit wave; /* 0 while staging, 1 while switching */
byte version[N];
byte old = N, new, confirmed;
bool done[N];
/* The messages in the network, by replica and wave. */
bool order[2 * N], confirm[2 * N];

#define MESSAGE(w) (2 * _pid + w)

inline obey(w) {
  order[MESSAGE(w)] = false;
  confirm[MESSAGE(w)] = true;
  if
  :: w == 0 && version[_pid] == OLD -> version[_pid] = STAGED; old--
  :: w == 1 && version[_pid] == STAGED -> version[_pid] = NEW; new++
  :: else
  fi;
  assert(old == 0 || new == 0)
}

active [N] proctype replica() {
end:
  do
  :: d_step { !done[_pid] -> order[MESSAGE(wave)] = true }
  :: d_step { order[MESSAGE(0)] -> obey(0) }
  :: d_step { order[MESSAGE(1)] -> obey(1) }
  :: d_step { confirm[MESSAGE(wave)] && !done[_pid] -> confirm[MESSAGE(wave)] = false; done[_pid] = true; confirmed++ }
  :: d_step { order[MESSAGE(0)] -> order[MESSAGE(0)] = false }
  :: d_step { order[MESSAGE(1)] -> order[MESSAGE(1)] = false }
  :: d_step { confirm[MESSAGE(0)] -> confirm[MESSAGE(0)] = false }
  :: d_step { confirm[MESSAGE(1)] -> confirm[MESSAGE(1)] = false }
  od
}

active proctype controller() {
end:
  do
  :: d_step {
       wave == 0 && confirmed == N -> wave = 1;
       do
       :: confirmed > 0 -> confirmed--; done[confirmed] = false
       :: else -> break
       od;
       skip
     }
  od
}
