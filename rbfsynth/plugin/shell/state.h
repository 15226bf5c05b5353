// The settings as a project stores them. `docs/plugin.md` gives the format.
#pragma once

#include "settings.h"

// Reads or writes up to `size` bytes, and returns how many, or 0 or less if it cannot.
typedef int64_t Transfer(const void *stream, void *bytes, uint64_t size);

bool state_save(const Settings *settings, Transfer *write, const void *stream);
// A state that is damaged, or of a later format, is refused and changes nothing.
bool state_load(Settings *settings, Transfer *read, const void *stream);
