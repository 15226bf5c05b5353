// A VST3 block has a list of notes and a queue for each parameter. This merges them by time.
#include "vst3.h"

static void send_controller(Player *player, int channel, int number, int first, int second) {
    if (number < AFTERTOUCH) player_message(player, CONTROL_CHANGE | channel, number, first);
    if (number == AFTERTOUCH) player_message(player, CHANNEL_PRESSURE | channel, first, 0);
    if (number == WHEEL) player_message(player, PITCH_BEND | channel, first, second);
    if (number == PATCH) player_message(player, PROGRAM_CHANGE | channel, first, 0);
}

static void take_point(Player *player, uint32_t id, double position) {
    Control control;
    if (is_midi(id)) {
        int place = (int)(id - FIRST_MIDI_ID), number = place % CONTROLLERS;
        int value = whole_steps(position, number == WHEEL ? 16383 : 127);
        send_controller(player, place / CONTROLLERS, number, value, value >> 7);
    } else if (find_control(id, &control) && !__builtin_isnan(position)) {
        int program = player->engine ? player->program : player->settings.program;
        player_change(player, &control, value_at(&control, program, position));
    }
}

static void take_event(Player *player, const Event *event) {
    if (event->type == EVENT_NOTE_ON) { // some hosts pass on MIDI's other way to end a note
        int kind = event->on.velocity > 0 ? NOTE_ON : NOTE_OFF;
        player_key(player, kind, event->on.channel, event->on.key, event->on.velocity);
    } else if (event->type == EVENT_NOTE_OFF || event->type == EVENT_KEY_PRESSURE) {
        int kind = event->type == EVENT_NOTE_OFF ? NOTE_OFF : KEY_PRESSURE;
        player_key(player, kind, event->key.channel, event->key.key, event->key.amount);
    } else if (event->type == EVENT_SYSEX && event->data.size && event->data.bytes) {
        static const uint8_t start = 0xF0, end = 0xF7; // some hosts leave these out
        if (*event->data.bytes != start) player_send(player, &start, 1);
        player_send(player, event->data.bytes, event->data.size);
        player_send(player, &end, 1);
    } else if (event->type == EVENT_CONTROLLER) {
        send_controller(player, event->controller.channel % CHANNELS, event->controller.number,
                        event->controller.first, event->controller.second);
    }
}

// Returns whether there is another point.
static bool move_on(Cursor *cursor) {
    while (cursor->next < cursor->count) {
        int32_t before = cursor->frame;
        Result result =
            (*cursor->queue)->get(cursor->queue, cursor->next++, &cursor->frame, &cursor->position);
        cursor->turn = cursor->frame == before ? cursor->turn + 1 : 0;
        if (result == OK && !(is_midi(cursor->id) && cursor->position == AT_REST)) return true;
    }
    return false;
}

// On one frame the program comes first, as it decides whose parameters change. Then the queues
// take turns, which keeps runs of messages, such as a registered parameter's, as they were sent.
static bool is_sooner(const Cursor *one, const Cursor *other) {
    if (one->frame != other->frame) return one->frame < other->frame;
    return other->id != PROGRAM && (one->id == PROGRAM || one->turn < other->turn);
}

// Takes the points up to this frame, and returns how many cursors are left.
static int take_points(Instance *self, int count, int32_t frame) {
    while (count) {
        Cursor *soonest = self->cursors;
        for (Cursor *each = soonest + 1; each < self->cursors + count; each++)
            if (is_sooner(each, soonest)) soonest = each;
        if (soonest->frame > frame) break;
        player_advance(&self->player, soonest->frame);
        take_point(&self->player, soonest->id, soonest->position);
        if (!move_on(soonest))
            for (count--; soonest < self->cursors + count; soonest++) soonest[0] = soonest[1];
    }
    return count;
}

void play_block(Instance *self, const Block *block) {
    int count = 0;
    int32_t queues = block->changes ? (*block->changes)->count(block->changes) : 0;
    for (int32_t index = 0; index < queues && count < MOST_QUEUES; index++) {
        Queue *queue = (*block->changes)->get(block->changes, index);
        if (!queue) continue;
        self->cursors[count] =
            (Cursor){queue, (*queue)->id(queue), .count = (*queue)->count(queue), .frame = -1};
        count += move_on(&self->cursors[count]);
    }
    int32_t events = block->events ? (*block->events)->count(block->events) : 0;
    for (int32_t index = 0; index < events; index++) {
        Event event;
        if ((*block->events)->get(block->events, index, &event) != OK) continue;
        // A reset comes before the controllers of its frame, and a note after them.
        count = take_points(self, count, event.frame - (event.type == EVENT_SYSEX));
        player_advance(&self->player, event.frame);
        take_event(&self->player, &event);
    }
    take_points(self, count, INT32_MAX);
}
