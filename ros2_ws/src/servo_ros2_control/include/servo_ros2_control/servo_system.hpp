#pragma once

#include <hardware_interface/system_interface.hpp>
#include <memory>
#include <rclcpp_lifecycle/state.hpp>
#include <string>
#include <vector>

#include "servo_ros2_control/driver_link.hpp"

namespace servo_ros2_control {

/// Translates between ros2_control and a DriverLink. docs/ros2.md lists its parameters.
class ServoSystem : public hardware_interface::SystemInterface {
 public:
  using State = rclcpp_lifecycle::State;
  using ReturnType = hardware_interface::return_type;

  CallbackReturn on_init(const hardware_interface::HardwareInfo& info) override;
  CallbackReturn on_configure(const State& previous) override;
  CallbackReturn on_activate(const State& previous) override;
  CallbackReturn on_deactivate(const State& previous) override;
  CallbackReturn on_cleanup(const State& previous) override;
  CallbackReturn on_shutdown(const State& previous) override;
  CallbackReturn on_error(const State& previous) override;

  ReturnType read(const rclcpp::Time& time, const rclcpp::Duration& period) override;
  ReturnType write(const rclcpp::Time& time, const rclcpp::Duration& period) override;

 private:
  struct StateHandle {
    hardware_interface::StateInterface::SharedPtr handle;
    std::size_t joint;
    double JointState::*field;
  };

  void find_handles();
  void export_states();

  std::vector<Limits> limits_;
  DriverLink::Seconds timeout_{};
  std::vector<StateHandle> states_;
  std::vector<hardware_interface::CommandInterface::SharedPtr> commands_;
  std::vector<double> targets_;
  std::unique_ptr<DriverLink> link_;  // while inactive or active
};

}  // namespace servo_ros2_control
