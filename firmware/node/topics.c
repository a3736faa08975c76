#include "topics.h"

#include <diagnostic_msgs/msg/diagnostic_array.h>
#include <rcl/error_handling.h>
#include <sensor_msgs/msg/joint_state.h>
#include <std_msgs/msg/float64_multi_array.h>
#include <std_msgs/msg/u_int8_multi_array.h>
#include <stdio.h>
#include <string.h>

#include "platform.h"
#include "tarsus_robot.h"

#define NANOS_PER_SECOND 1000000000

static std_msgs__msg__Float64MultiArray command;

static bool succeeds(rcl_ret_t result) {
  if (result != RCL_RET_OK) rcl_reset_error();
  return result == RCL_RET_OK;
}

// For a message that is published, and so only read.
static rosidl_runtime_c__String borrow(const char *text) {
  const size_t size = strlen(text);
  return (rosidl_runtime_c__String){(char *)text, size, size + 1};
}

static std_msgs__msg__Header header_now(void) {
  const int64_t nanos = tarsus_agent_epoch_nanos();
  return (std_msgs__msg__Header){
      .stamp = {(int32_t)(nanos / NANOS_PER_SECOND), (uint32_t)(nanos % NANOS_PER_SECOND)},
      .frame_id = borrow("")};
}

static void give_command_memory(void) {
  static double targets[TARSUS_JOINT_COUNT + 1];  // so that one too many is heard, and refused
  static char label[32];
  static std_msgs__msg__MultiArrayDimension dimension;
  dimension.label = (rosidl_runtime_c__String){label, 0, sizeof label};
  command.layout.dim = (std_msgs__msg__MultiArrayDimension__Sequence){&dimension, 0, 1};
  command.data = (rosidl_runtime_c__double__Sequence){targets, 0, TARSUS_JOINT_COUNT + 1};
}

static rmw_qos_profile_t newest_only(void) {
  rmw_qos_profile_t qos = rmw_qos_profile_sensor_data;
  qos.depth = 1;
  return qos;
}

static bool start_context(tarsus_topics *topics, size_t domain_id) {
  rcl_init_options_t options = rcl_get_zero_initialized_init_options();
  if (!succeeds(rcl_init_options_init(&options, rcl_get_default_allocator()))) return false;
  const bool has_started = succeeds(rcl_init_options_set_domain_id(&options, domain_id)) &&
                           succeeds(rcl_init(0, NULL, &options, &topics->context));
  return succeeds(rcl_init_options_fini(&options)) && has_started;
}

static bool advertise(tarsus_topics *topics, rcl_publisher_t *publisher,
                      const rosidl_message_type_support_t *type, const char *name) {
  rcl_publisher_options_t options = rcl_publisher_get_default_options();
  options.qos = newest_only();
  return succeeds(rcl_publisher_init(publisher, &topics->node, type, name, &options));
}

static bool subscribe(tarsus_topics *topics) {
  rcl_subscription_options_t options = rcl_subscription_get_default_options();
  options.qos = newest_only();
  if (tarsus_transport_receives_in_place) give_command_memory();
  return succeeds(
             rcl_subscription_init(&topics->commands, &topics->node,
                                   ROSIDL_GET_MSG_TYPE_SUPPORT(std_msgs, msg, Float64MultiArray),
                                   "position_controller/commands", &options)) &&
         succeeds(rcl_wait_set_init(&topics->wait_set, 1, 0, 0, 0, 0, 0, &topics->context,
                                    rcl_get_default_allocator()));
}

bool tarsus_topics_create(tarsus_topics *topics, const char *name_space, size_t domain_id) {
  *topics = (tarsus_topics){.context = rcl_get_zero_initialized_context(),
                            .node = rcl_get_zero_initialized_node(),
                            .joint_states = rcl_get_zero_initialized_publisher(),
                            .foot_contacts = rcl_get_zero_initialized_publisher(),
                            .diagnostics = rcl_get_zero_initialized_publisher(),
                            .commands = rcl_get_zero_initialized_subscription(),
                            .wait_set = rcl_get_zero_initialized_wait_set()};
  rcl_node_options_t options = rcl_node_get_default_options();
  options.enable_rosout = false;
  return start_context(topics, domain_id) &&
         succeeds(
             rcl_node_init(&topics->node, "hardware", name_space, &topics->context, &options)) &&
         advertise(topics, &topics->joint_states,
                   ROSIDL_GET_MSG_TYPE_SUPPORT(sensor_msgs, msg, JointState), "joint_states") &&
         (TARSUS_SWITCH_COUNT == 0 ||
          advertise(topics, &topics->foot_contacts,
                    ROSIDL_GET_MSG_TYPE_SUPPORT(std_msgs, msg, UInt8MultiArray),
                    "foot_contacts")) &&
         advertise(topics, &topics->diagnostics,
                   ROSIDL_GET_MSG_TYPE_SUPPORT(diagnostic_msgs, msg, DiagnosticArray),
                   "/diagnostics") &&
         subscribe(topics);
}

// rcl lets go of an entity that was never made, and of one whose agent is gone, with an error only.
void tarsus_topics_destroy(tarsus_topics *topics) {
  if (!rcl_context_is_valid(&topics->context)) return;
  tarsus_agent_abandon(&topics->context);
  succeeds(rcl_wait_set_fini(&topics->wait_set));
  succeeds(rcl_subscription_fini(&topics->commands, &topics->node));
  succeeds(rcl_publisher_fini(&topics->diagnostics, &topics->node));
  succeeds(rcl_publisher_fini(&topics->foot_contacts, &topics->node));
  succeeds(rcl_publisher_fini(&topics->joint_states, &topics->node));
  succeeds(rcl_node_fini(&topics->node));
  succeeds(rcl_shutdown(&topics->context));
  succeeds(rcl_context_fini(&topics->context));
}

bool tarsus_topics_take_command(tarsus_topics *topics, uint32_t timeout_ms, const double **targets,
                                size_t *count) {
  rmw_message_info_t info;
  if (!succeeds(rcl_wait_set_clear(&topics->wait_set)) ||
      !succeeds(rcl_wait_set_add_subscription(&topics->wait_set, &topics->commands, NULL)) ||
      !succeeds(rcl_wait(&topics->wait_set, RCL_MS_TO_NS((int64_t)timeout_ms))) ||
      !succeeds(rcl_take(&topics->commands, &command, &info, NULL))) {
    return false;
  }
  *targets = command.data.data;
  *count = command.data.size;
  return true;
}

// Velocities and efforts would not fit the MTU beside the names.
void tarsus_topics_tell_positions(tarsus_topics *topics, double *positions) {
  static rosidl_runtime_c__String names[TARSUS_JOINT_COUNT];
  for (unsigned i = 0; i < TARSUS_JOINT_COUNT; i++) names[i] = borrow(tarsus_joint_names[i]);
  const sensor_msgs__msg__JointState message = {
      .header = header_now(),
      .name = {names, TARSUS_JOINT_COUNT, TARSUS_JOINT_COUNT},
      .position = {positions, TARSUS_JOINT_COUNT, TARSUS_JOINT_COUNT}};
  succeeds(rcl_publish(&topics->joint_states, &message, NULL));
}

void tarsus_topics_tell_contacts(tarsus_topics *topics, uint8_t contacts) {
  if (TARSUS_SWITCH_COUNT == 0) return;
  uint8_t closed[8];
  for (unsigned i = 0; i < sizeof closed; i++) closed[i] = contacts >> i & 1;
  const std_msgs__msg__UInt8MultiArray message = {
      .data = {closed, TARSUS_SWITCH_COUNT, sizeof closed}};
  succeeds(rcl_publish(&topics->foot_contacts, &message, NULL));
}

void tarsus_topics_tell_health(tarsus_topics *topics, const char *joint, const char *fault) {
  static char text[160];
  snprintf(text, sizeof text, "%.60s%s", joint, fault ? fault : "ok");
  diagnostic_msgs__msg__DiagnosticStatus status = {
      .level = fault ? diagnostic_msgs__msg__DiagnosticStatus__ERROR
                     : diagnostic_msgs__msg__DiagnosticStatus__OK,
      .name = borrow(rcl_node_get_fully_qualified_name(&topics->node)),
      .message = borrow(text),
      .hardware_id = borrow(TARSUS_ROBOT_NAME)};
  const diagnostic_msgs__msg__DiagnosticArray message = {header_now(), {&status, 1, 1}};
  succeeds(rcl_publish(&topics->diagnostics, &message, NULL));
}
