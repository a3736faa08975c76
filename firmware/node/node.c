#include "node.h"

#include "platform.h"
#include "tarsus_robot.h"

enum {  // milliseconds
  PING_TIMEOUT = 100,
  PING_EVERY = 500,
  SYNC_EVERY = 60000,  // a crystal drifts by a few milliseconds in that time
  POSITIONS_EVERY = 20,
  CONTACTS_EVERY = 10,
  HEALTH_EVERY = 1000,
  COMMAND_WAIT = 2,
};

static bool is_due(uint32_t *last, uint32_t period, uint32_t now) {
  if (now - *last < period) return false;
  *last = now;
  return true;
}

static void obey(tarsus_node *node) {
  const double *targets;
  size_t count;
  const bool has_command =
      tarsus_topics_take_command(&node->topics, COMMAND_WAIT, &targets, &count);
  const uint32_t now = tarsus_platform_millis();
  tarsus_platform_lock();
  tarsus_body_power_up(&node->body, now);
  if (has_command) tarsus_body_command(&node->body, targets, count, now);
  tarsus_platform_unlock();
}

// The lock is never held while the transport is used.
static void report(tarsus_node *node, uint32_t now) {
  static double positions[TARSUS_JOINT_COUNT];
  if (!is_due(&node->contacts_at, CONTACTS_EVERY, now)) return;
  const char *joint;
  tarsus_platform_lock();
  const tarsus_controller *controller = node->body.controller;
  const bool are_known =
      controller->settings.joint_count > 0 && tarsus_body_positions(&node->body, positions);
  const uint8_t contacts = controller->contacts;
  const char *fault = tarsus_body_fault(&node->body, now, &joint);
  tarsus_platform_unlock();

  tarsus_topics_tell_contacts(&node->topics, contacts);
  if (are_known && is_due(&node->positions_at, POSITIONS_EVERY, now)) {
    tarsus_topics_tell_positions(&node->topics, positions);
  }
  if (is_due(&node->health_at, HEALTH_EVERY, now)) {
    tarsus_topics_tell_health(&node->topics, joint, fault);
  }
}

static tarsus_connection wait_for_agent(void) {
  if (tarsus_agent_answers(PING_TIMEOUT, 1)) return TARSUS_AGENT_AVAILABLE;
  tarsus_platform_sleep(PING_EVERY - PING_TIMEOUT);
  return TARSUS_WAITING_AGENT;
}

// The agent may be another one now, with another clock.
static tarsus_connection join_agent(tarsus_node *node) {
  if (!tarsus_topics_create(&node->topics, node->name_space, node->domain_id) ||
      !tarsus_agent_sync_time(PING_TIMEOUT)) {
    tarsus_platform_sleep(PING_EVERY);
    return TARSUS_AGENT_DISCONNECTED;
  }
  node->pinged_at = node->synced_at = tarsus_platform_millis();
  return TARSUS_AGENT_CONNECTED;
}

static tarsus_connection serve(tarsus_node *node) {
  obey(node);
  const uint32_t now = tarsus_platform_millis();
  report(node, now);
  if (is_due(&node->pinged_at, PING_EVERY, now) && !tarsus_agent_answers(PING_TIMEOUT, 3)) {
    return TARSUS_AGENT_DISCONNECTED;
  }
  if (is_due(&node->synced_at, SYNC_EVERY, now)) tarsus_agent_sync_time(PING_TIMEOUT);
  return TARSUS_AGENT_CONNECTED;
}

void tarsus_node_init(tarsus_node *node, tarsus_controller *controller, const char *name_space,
                      size_t domain_id) {
  *node = (tarsus_node){.name_space = name_space,
                        .domain_id = domain_id,
                        .connection = TARSUS_WAITING_AGENT,
                        .body = {.controller = controller}};
  tarsus_controller_configure(controller, &tarsus_robot);  // a refusal shows in the diagnostics
}

void tarsus_node_step(tarsus_node *node) {
  switch (node->connection) {
    case TARSUS_WAITING_AGENT:
      node->connection = wait_for_agent();
      break;
    case TARSUS_AGENT_AVAILABLE:
      node->connection = join_agent(node);
      break;
    case TARSUS_AGENT_CONNECTED:
      node->connection = serve(node);
      break;
    case TARSUS_AGENT_DISCONNECTED:
      tarsus_topics_destroy(&node->topics);
      node->connection = TARSUS_WAITING_AGENT;
      break;
  }
  tarsus_platform_lock();
  tarsus_body_rest_if_idle(&node->body, tarsus_platform_millis());
  tarsus_platform_unlock();
}
