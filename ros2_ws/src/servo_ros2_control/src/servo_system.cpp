#include "servo_ros2_control/servo_system.hpp"

#include <algorithm>
#include <ament_index_cpp/get_package_prefix.hpp>
#include <hardware_interface/lexical_casts.hpp>
#include <limits>
#include <locale>
#include <map>
#include <pluginlib/class_list_macros.hpp>
#include <rclcpp/logging.hpp>
#include <sstream>
#include <stdexcept>
#include <tuple>

namespace servo_ros2_control {
namespace {

using hardware_interface::ComponentInfo;
using hardware_interface::HardwareInfo;

constexpr double kUnlimited = std::numeric_limits<double>::infinity();
constexpr double kDefaultTimeout = 0.5;

double JointState::*field_of(const std::string& joint, const std::string& interface) {
  const std::map<std::string, double JointState::*> fields = {{"position", &JointState::position},
                                                              {"velocity", &JointState::velocity},
                                                              {"effort", &JointState::effort}};
  if (fields.count(interface) == 0) {
    throw std::invalid_argument("joint " + joint + " has the state interface '" + interface +
                                "'; choose from: position, velocity, effort");
  }
  return fields.at(interface);
}

void check_interfaces(const ComponentInfo& joint) {
  if (joint.command_interfaces.size() != 1 || joint.command_interfaces[0].name != "position") {
    throw std::invalid_argument("joint " + joint.name +
                                " needs one command interface, named 'position'");
  }
  for (const auto& interface : joint.state_interfaces) {
    field_of(joint.name, interface.name);
  }
}

/// The narrower of the joint's <limit> and its command interface's `min` and `max`.
Limits limits_of(const HardwareInfo& info, const std::string& joint) {
  const auto& limits = info.limits.at(joint);
  if (!limits.has_position_limits) {
    return {-kUnlimited, kUnlimited};
  }
  if (!(limits.min_position < limits.max_position)) {
    throw std::invalid_argument("the limits of joint " + joint +
                                " leave it no room; check its lower, upper, min and max");
  }
  return {limits.min_position, limits.max_position};
}

double timeout_of(const HardwareInfo& info) {
  const auto given = info.hardware_parameters.find("timeout");
  if (given == info.hardware_parameters.end()) {
    return kDefaultTimeout;
  }
  const double seconds = hardware_interface::stod(given->second);
  if (!(seconds > 0.0)) {
    throw std::invalid_argument("timeout is " + given->second + "; give a time in seconds");
  }
  return seconds;
}

template <typename Value>
std::string setting(const std::string& key, const Value& value) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(std::numeric_limits<double>::max_digits10);
  text << key << '=' << value;
  return text.str();
}

/// The driver checks the parameters: see `servo_hardware/plugin_settings.py`.
std::vector<std::string> driver_command(const HardwareInfo& info) {
  std::vector<std::string> words = {
      ament_index_cpp::get_package_prefix("servo_hardware") + "/lib/servo_hardware/plugin_node",
      setting("component", info.name)};
  for (const auto& [key, value] : info.hardware_parameters) {
    words.push_back(setting(key, value));
  }
  for (const ComponentInfo& joint : info.joints) {
    words.push_back(setting("joint", joint.name));
    for (const auto& [key, value] : joint.parameters) {
      words.push_back(setting(key, value));
    }
    const auto [lower, upper] = limits_of(info, joint.name);
    const auto& limits = info.limits.at(joint.name);
    words.push_back(setting("urdf_lower", lower));
    words.push_back(setting("urdf_upper", upper));
    words.push_back(setting("urdf_velocity", limits.has_velocity_limits ? limits.max_velocity : 0));
    words.push_back(setting("urdf_effort", limits.has_effort_limits ? limits.max_effort : 0));
  }
  return words;
}

template <typename Handles>
auto named(const Handles& handles, const std::string& name) {
  const auto found = std::find_if(handles.begin(), handles.end(),
                                  [&](const auto& handle) { return handle->get_name() == name; });
  if (found == handles.end()) {
    throw std::logic_error("the interface " + name + " was not exported");
  }
  return *found;
}

/// Runs a transition's work. If that throws, logs why and returns `otherwise`.
template <typename Work>
ServoSystem::CallbackReturn attempt(const rclcpp::Logger& logger,
                                    ServoSystem::CallbackReturn otherwise, const Work& work) {
  try {
    work();
    return ServoSystem::CallbackReturn::SUCCESS;
  } catch (const std::exception& error) {
    RCLCPP_ERROR(logger, "%s", error.what());
    return otherwise;
  }
}

}  // namespace

ServoSystem::CallbackReturn ServoSystem::on_init(const HardwareInfo& info) {
  if (SystemInterface::on_init(info) != CallbackReturn::SUCCESS) {
    return CallbackReturn::ERROR;
  }
  return attempt(get_logger(), CallbackReturn::ERROR, [this] {
    if (info_.joints.empty() || !info_.sensors.empty() || !info_.gpios.empty()) {
      throw std::invalid_argument(info_.name + " needs a <joint>, and takes no <sensor> or <gpio>");
    }
    for (const ComponentInfo& joint : info_.joints) {
      check_interfaces(joint);
      limits_.push_back(limits_of(info_, joint.name));
    }
    timeout_ = DriverLink::Seconds(timeout_of(info_));
    targets_.resize(info_.joints.size());
  });
}

ServoSystem::CallbackReturn ServoSystem::on_configure(const State& /*previous*/) {
  return attempt(get_logger(), CallbackReturn::FAILURE, [this] {
    find_handles();
    link_ = std::make_unique<DriverLink>(driver_command(info_), limits_, timeout_);
    export_states();
  });
}

ServoSystem::CallbackReturn ServoSystem::on_activate(const State& /*previous*/) {
  return attempt(get_logger(), CallbackReturn::ERROR, [this] {
    link_->activate();
    export_states();
    for (std::size_t joint = 0; joint < commands_.size(); ++joint) {
      targets_[joint] = link_->states()[joint].position;
      while (!commands_[joint]->set_value(targets_[joint])) {  // false while another thread reads
      }
    }
  });
}

ServoSystem::CallbackReturn ServoSystem::on_deactivate(const State& /*previous*/) {
  link_->deactivate();
  return CallbackReturn::SUCCESS;
}

ServoSystem::CallbackReturn ServoSystem::on_cleanup(const State& /*previous*/) {
  return attempt(get_logger(), CallbackReturn::ERROR, [this] {
    if (const auto link = std::move(link_)) {
      link->close();
    }
  });
}

ServoSystem::CallbackReturn ServoSystem::on_shutdown(const State& previous) {
  return on_cleanup(previous);
}

/// The driver cannot be trusted to move any more, so it is killed, and the servos hold.
ServoSystem::CallbackReturn ServoSystem::on_error(const State& /*previous*/) {
  if (const auto link = std::move(link_)) {
    RCLCPP_ERROR(get_logger(), "%s has stopped: %s", info_.name.c_str(), link->fault());
  }
  return CallbackReturn::SUCCESS;
}

ServoSystem::ReturnType ServoSystem::read(const rclcpp::Time& /*time*/,
                                          const rclcpp::Duration& /*period*/) {
  if (!link_ || !link_->read()) {
    return ReturnType::ERROR;
  }
  export_states();
  return ReturnType::OK;
}

ServoSystem::ReturnType ServoSystem::write(const rclcpp::Time& /*time*/,
                                           const rclcpp::Duration& /*period*/) {
  if (!link_) {
    return ReturnType::ERROR;
  }
  for (std::size_t joint = 0; joint < commands_.size(); ++joint) {
    std::ignore = commands_[joint]->get_value(targets_[joint]);  // if busy, the last one stands
  }
  link_->write(targets_);
  return ReturnType::OK;
}

/// The accessors that take a name may block and allocate. A handle only tries its lock.
void ServoSystem::find_handles() {
  states_.clear();
  commands_.clear();
  for (const ComponentInfo& joint : info_.joints) {
    for (const auto& interface : joint.state_interfaces) {
      states_.push_back({named(joint_states_, joint.name + "/" + interface.name), commands_.size(),
                         field_of(joint.name, interface.name)});
    }
    commands_.push_back(named(joint_commands_, joint.name + "/position"));
  }
}

void ServoSystem::export_states() {
  for (const StateHandle& state : states_) {
    std::ignore = state.handle->set_value(link_->states()[state.joint].*state.field);
  }
}

}  // namespace servo_ros2_control

PLUGINLIB_EXPORT_CLASS(servo_ros2_control::ServoSystem, hardware_interface::SystemInterface)
