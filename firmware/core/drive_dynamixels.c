// The line is half duplex, so it carries one thing at a time: all the goals, or one question.
#include <math.h>

#include "drives.h"
#include "numbers.h"

#define WRITE_PERIOD 0.01f
#define READ_PERIOD 0.02f     // in which each servo is asked once, if the line has the time
#define RETURN_DELAY 0.0007f  // a servo's factory setting of 0.5 ms, and some to spare
#define LOST_AFTER 0.5f       // seconds without a reply, on top of the time to ask everyone
#define AGREEMENT 0.05f       // rad
#define WITNESSES 3           // Protocol 1.0's checksum lets one garbled reply in 256 through

static float wire_time(const tarsus_controller *controller, size_t size) {
  return 10 * (float)size / (float)controller->settings.baud;
}

static void send(tarsus_controller *controller, const uint8_t *packet, size_t size) {
  controller->board->send_to_servos(controller->board->context, packet, size);
  controller->line.busy_for = wire_time(controller, size);
}

static void listen(tarsus_controller *controller) {
  const tarsus_board *board = controller->board;
  const tarsus_settings *settings = &controller->settings;
  const tarsus_joint_settings *wiring = &settings->joints[controller->line.asked];
  tarsus_joint *joint = &controller->joints[controller->line.asked];
  for (int count = 0; count < TARSUS_MAX_PACKET; count++) {  // a babbling line must not stall us
    const int byte = board->receive_from_servos(board->context);
    if (byte < 0) return;
    tarsus_servo_status status;
    if (tarsus_dynamixel_feed(settings->protocol, &controller->line.window, (uint8_t)byte,
                              &status) &&
        status.id == wiring->output) {
      const float position = joint_angle(wiring, status.angle);
      if (fabsf(position - joint->position) > AGREEMENT) joint->agreeing = 0;
      if (joint->agreeing < WITNESSES) joint->agreeing++;
      joint->is_known = joint->is_on || joint->agreeing == WITNESSES;
      joint->position = position;
      joint->is_overloaded = status.alarm;
      joint->silent_for = 0;
    }
  }
}

// A servo that has been away gets no more goals, or it would lunge at them when it returns.
static void drop_the_silent(tarsus_controller *controller, float dt) {
  const float turn = WRITE_PERIOD + wire_time(controller, TARSUS_MAX_PACKET);
  const float patience = LOST_AFTER + (float)controller->settings.joint_count * turn;
  for (unsigned i = 0; i < controller->settings.joint_count; i++) {
    tarsus_joint *joint = &controller->joints[i];
    joint->silent_for += dt;
    if (joint->silent_for > patience) {
      joint->is_known = joint->is_on = false;
      joint->agreeing = 0;
    }
  }
}

static bool write_all(tarsus_controller *controller, tarsus_register target) {
  const tarsus_settings *settings = &controller->settings;
  tarsus_servo_value values[TARSUS_MAX_JOINTS];
  size_t count = 0;
  for (unsigned i = 0; i < settings->joint_count; i++) {
    const tarsus_joint_settings *wiring = &settings->joints[i];
    tarsus_joint *joint = &controller->joints[i];
    if (target == TARSUS_GOAL_POSITION && joint->is_on) {
      const float angle = servo_angle(wiring, joint->curve.position);
      const uint16_t goal = tarsus_dynamixel_position(settings->protocol, angle);
      values[count++] = (tarsus_servo_value){wiring->output, goal};
    } else if (target == TARSUS_TORQUE_ENABLE && joint->torque_writes > 0) {
      joint->torque_writes--;
      values[count++] = (tarsus_servo_value){wiring->output, joint->is_on};
    }
  }
  if (count == 0) return false;
  uint8_t packet[TARSUS_MAX_PACKET];
  send(controller, packet,
       tarsus_dynamixel_sync_write(settings->protocol, target, values, count, packet));
  return true;
}

static void ask_next(tarsus_controller *controller) {
  const tarsus_settings *settings = &controller->settings;
  tarsus_servo_line *line = &controller->line;
  line->asked = (uint8_t)((line->asked + 1) % settings->joint_count);
  const uint8_t id = settings->joints[line->asked].output;
  uint8_t packet[TARSUS_MAX_PACKET];
  send(controller, packet, tarsus_dynamixel_ask_position(settings->protocol, id, packet));
  line->busy_for += RETURN_DELAY + wire_time(controller, TARSUS_MAX_STATUS);
  line->ask_in = READ_PERIOD / (float)settings->joint_count;
}

void tarsus_drive_dynamixels(tarsus_controller *controller, float dt) {
  tarsus_servo_line *line = &controller->line;
  listen(controller);
  drop_the_silent(controller, dt);
  line->busy_for -= dt;
  line->write_in -= dt;
  line->ask_in -= dt;
  if (line->busy_for > 0) return;
  if (line->is_torque_next) {  // after the goals, so that no servo wakes to an old one
    line->is_torque_next = false;
    if (write_all(controller, TARSUS_TORQUE_ENABLE)) return;
  }
  // Goals go first, but on a slow line they must not starve the questions.
  if (line->write_in < dt / 2 && line->write_in <= line->ask_in + WRITE_PERIOD) {
    line->write_in = WRITE_PERIOD;
    line->is_torque_next = write_all(controller, TARSUS_GOAL_POSITION);
    if (!line->is_torque_next) write_all(controller, TARSUS_TORQUE_ENABLE);
  } else if (line->ask_in < dt / 2) {
    ask_next(controller);
  }
}
