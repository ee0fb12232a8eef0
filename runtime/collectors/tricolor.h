/* Tri-colour marking that can be put down and taken up again, while the program runs in between or
 * alongside. The colours are in a bitmap with a bit for every word:
 *
 *     white   no bit is set: the object has not been reached
 *     grey    the first word's bit is set, and the object waits in a list to be scanned
 *     black   every word's bit is set, and all that it referred to has been shaded
 *
 * To shade an object is to make it grey if it is white. A large object turns black a piece at a
 * time, so no step is long. One thread at a time scans; any number may shade. Nothing here
 * collects. */
#ifndef LUGE_RUNTIME_COLLECTORS_TRICOLOR_H
#define LUGE_RUNTIME_COLLECTORS_TRICOLOR_H

#include "runtime/bitmap.h"
#include "runtime/roots.h"

/* ---- For the running program ---- */

/* Shades an object into the calling thread's log. Nil and static objects are ignored. */
void luge_tricolor_shade(luge_object *object);

/* Passes a thread's log on to whoever scans, and empties it. */
void luge_tricolor_take_log(luge_worklist *log);

/* The bytes that scanning has made black so far. */
size_t luge_tricolor_black_bytes(void);

/* Whether an object of the heap is white. */
bool luge_tricolor_is_white(const luge_object *object);

/* ---- For whoever scans ---- */

/* Forgets any earlier marking, and starts one in the clear bitmap `marks`. */
void luge_tricolor_begin(luge_bitmap marks);

/* Shades what the roots hold. The world must be stopped. */
void luge_tricolor_shade_roots(const luge_roots *roots);

/* Scans about `size_words` of grey objects. `shared` says that other threads may be writing the
 * bitmap. Returns false if nothing is grey, apart from what the threads' logs may hold. */
bool luge_tricolor_step(size_t size_words, bool shared);

/* A size for a step that takes some microseconds. */
enum { LUGE_STEP_WORDS = 2048 };

/* Whether a list could not grow. Then objects were dropped, and the marks must not be used. */
bool luge_tricolor_has_overflowed(void);

/* The bitmap that it was begun in. */
luge_bitmap luge_tricolor_marks(void);

/* The grey objects from the logs that scanning has not taken up yet. The world must be stopped. */
luge_worklist *luge_tricolor_logged(void);

/* The weak references whose targets were white when they were scanned. */
luge_worklist *luge_tricolor_weaks(void);

/* Clears those whose targets still are. The world must be stopped, and nothing grey. */
void luge_tricolor_clear_weaks(void);

/* Frees the lists. */
void luge_tricolor_free(void);

#endif
