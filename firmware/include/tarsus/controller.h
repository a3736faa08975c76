// The joints and foot switches of one board: a leg on the link, or a whole robot under micro-ROS.
//
// Whoever commands it, no joint is sent past its limits or faster than its speed, and when commands
// stop the joints hold. No function here may interrupt another on the same controller.
#ifndef TARSUS_CONTROLLER_H
#define TARSUS_CONTROLLER_H

#include "tarsus/board.h"
#include "tarsus/dynamixel.h"
#include "tarsus/hermite.h"
#include "tarsus/motor.h"

#define TARSUS_TICK_US 1000u
#define TARSUS_WATCHDOG_SECONDS 0.15f
#define TARSUS_MAX_SWITCHES 8

typedef struct {
  float position, velocity, current;  // without feedback, where the pulse points
  bool is_known;                      // whether `position` means anything
  bool is_on;
  bool is_overloaded;
  bool has_run_away;  // it was driven out of its range, and stays off until it is relaxed

  tarsus_curve curve;
  bool is_following;   // a stream of targets
  float command, gap;  // its last one, and how far the joint still keeps from it
  tarsus_motor motor;
  float silent_for;       // seconds since its Dynamixel answered
  uint8_t agreeing;       // replies in a row that told the same position
  uint8_t torque_writes;  // that are still owed; no reply confirms one, so it is repeated
} tarsus_joint;

typedef struct {
  tarsus_status_window window;
  float busy_for, write_in, ask_in;  // seconds
  uint8_t asked;                     // the joint that was asked last
  bool is_torque_next;
} tarsus_servo_line;

typedef struct {
  const tarsus_board *board;
  tarsus_settings settings;                         // it has no joints until it is configured
  tarsus_joint_settings wiring[TARSUS_MAX_JOINTS];  // what `settings.joints` points to
  tarsus_joint joints[TARSUS_MAX_JOINTS];
  uint8_t contacts;  // the foot switches, debounced
  float unsettled_for[TARSUS_MAX_SWITCHES];
  float silent_for;  // seconds since the last command
  bool is_holding;   // the watchdog has stopped the joints, or no command has come yet
  float pulse_in;
  tarsus_servo_line line;
} tarsus_controller;

void tarsus_controller_init(tarsus_controller *controller, const tarsus_board *board);

// Refused while a joint is on, or if the settings are invalid or beyond the board.
bool tarsus_controller_configure(tarsus_controller *controller, const tarsus_settings *settings);

// In these three, `mask` has a bit for each joint meant, and `angles` a number for every joint.

// A joint with feedback starts where it is, once that is known. Any other starts at its angle.
// False, with nothing done, if an angle is not finite.
bool tarsus_controller_enable(tarsus_controller *controller, uint32_t mask, const float *angles);
void tarsus_controller_relax(tarsus_controller *controller, uint32_t mask);

// Feeds the watchdog. A target that is repeated does not start its move anew, so repeat a long one.
// False, with nothing done, if an angle is not finite or `seconds` is not within 0 to 100.
bool tarsus_controller_move(tarsus_controller *controller, uint32_t mask, const float *angles,
                            float seconds, tarsus_arrival arrival);

// Call it every TARSUS_TICK_US, with the time that has really passed.
void tarsus_controller_tick(tarsus_controller *controller, uint32_t elapsed_us);

#endif
