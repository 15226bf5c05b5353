#include "settings.h"

static bool has_programs(void) { return bank()->program_count > 1; }

uint32_t control_count(void) { return has_programs() + PARAMETERS + 1; }

uint32_t control_id(uint32_t index) {
    if (has_programs() && index == 0) return PROGRAM;
    return index + 1 == control_count() ? MPE : index - has_programs();
}

bool find_control(uint32_t id, Control *control) {
    if (id < PARAMETERS) {
        const Parameter *own = &parameters()[id];
        double initial = presets()[programs()[0].preset].values[id];
        *control = (Control){id, own->name, own->unit, own->minimum, own->maximum, initial, false};
    } else if (id == PROGRAM && has_programs()) {
        *control = (Control){id, "Program", "", 0, (double)bank()->program_count - 1, 0, true};
    } else if (id == MPE) {
        *control = (Control){id, "MPE", "", 0, 1, 0, true};
    } else {
        return false;
    }
    return true;
}

double control_clamp(const Control *control, double value) {
    if (!(value > control->minimum)) return control->minimum;
    if (value > control->maximum) return control->maximum;
    return control->is_list ? (int)(value + 0.5) : value;
}

void settings_start(Settings *settings) {
    settings->program = settings->mpe = 0;
    for (int preset = 0; preset < bank()->preset_count; preset++)
        for (int id = 0; id < PARAMETERS; id++)
            settings->values[preset][id] = presets()[preset].values[id];
}

double settings_get(const Settings *settings, uint32_t id) {
    if (id < PARAMETERS) return settings->values[programs()[settings->program].preset][id];
    return id == PROGRAM ? settings->program : settings->mpe;
}

void settings_put(Settings *settings, int program, uint32_t id, double value) {
    if (id < PARAMETERS) settings->values[programs()[program].preset][id] = value;
    if (id == PROGRAM) settings->program = (int)value;
    if (id == MPE) settings->mpe = (int)value;
}

double settings_tail(const Settings *settings) {
    double longest = 0;
    for (int preset = 0; preset < bank()->preset_count; preset++) {
        double release = settings->values[preset][bank()->release];
        if (release > longest) longest = release;
        if (presets()[preset].ring > longest) longest = presets()[preset].ring;
    }
    return longest + bank()->reverb_tail;
}
