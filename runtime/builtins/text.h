/* The buffer in which a thread gathers the pieces of an interpolated string. */
#ifndef LUGE_RUNTIME_BUILTINS_TEXT_H
#define LUGE_RUNTIME_BUILTINS_TEXT_H

/* Releases the calling thread's buffer. Never collects. */
void luge_text_release(void);

#endif
