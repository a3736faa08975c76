// Plays controller_manager's part for a DriverLink: a 100 Hz loop, steered by lines on stdin.
//
//   link_console TIMEOUT JOINTS LOWER UPPER DRIVER...
//
// It answers each line with one of JSON. It must be built with the address sanitizer, whose hook
// counts the allocations of `read` and `write`.

#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <memory>
#include <sstream>

#include "servo_ros2_control/driver_link.hpp"

extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*, size_t),
                                                         void (*)(const volatile void*));

namespace {

using servo_ros2_control::DriverLink;

long allocations = 0;

/// How often this thread has gone to sleep. Being pre-empted on a busy machine does not count.
long sleeps() {
  rusage usage{};
  getrusage(RUSAGE_THREAD, &usage);
  return usage.ru_nvcsw;
}

class Console {
 public:
  explicit Console(const std::vector<std::string>& words)
      : timeout_(std::stod(words[0])),
        limits_(std::stoul(words[1]), {std::stod(words[2]), std::stod(words[3])}),
        command_(words.begin() + 4, words.end()) {}

  void cycle() {
    if (link_) {
      const long allocated = allocations;
      const long slept = sleeps();
      is_well_ = link_->read();
      link_->write(targets_);
      loop_sleeps_ += sleeps() - slept;
      loop_allocations_ += allocations - allocated;
      ++cycles_;
    }
  }

  void answer(const std::string& line) {
    std::string error;
    try {
      obey(line);
    } catch (const std::exception& thrown) {
      error = thrown.what();
    }
    std::cout << "{\"error\": " << std::quoted(error) << ", \"cycles\": " << cycles_
              << ", \"allocations\": " << loop_allocations_ << ", \"sleeps\": " << loop_sleeps_
              << ", \"all_allocations\": " << allocations << ", \"well\": " << is_well_
              << ", \"fault\": " << std::quoted(link_ ? link_->fault() : "")
              << ", \"positions\": [";
    for (std::size_t joint = 0; link_ && joint < limits_.size(); ++joint) {
      std::cout << (joint == 0 ? "" : ", ") << link_->states()[joint].position;
    }
    std::cout << "]}" << std::endl;
  }

 private:
  void obey(const std::string& line) {
    std::istringstream words(line);
    std::string order;
    words >> order;
    if (order == "configure") {
      link_ = std::make_unique<DriverLink>(command_, limits_, timeout_);
    } else if (order == "activate") {
      link_->activate();
      targets_.clear();
      for (const auto& state : link_->states()) {
        targets_.push_back(state.position);
      }
    } else if (order == "move") {
      targets_.clear();
      for (std::string word; words >> word;) {
        targets_.push_back(std::stod(word));
      }
    } else if (order == "deactivate") {
      link_->deactivate();
    } else if (order == "cleanup") {
      std::unique_ptr<DriverLink>(std::move(link_))->close();
    } else if (order == "error") {
      link_.reset();
    }
  }

  DriverLink::Seconds timeout_;
  std::vector<servo_ros2_control::Limits> limits_;
  std::vector<std::string> command_;
  std::vector<double> targets_;
  std::unique_ptr<DriverLink> link_;
  bool is_well_ = true;
  long cycles_ = 0;
  long loop_allocations_ = 0;
  long loop_sleeps_ = 0;
};

}  // namespace

int main(int count, char** words) {
  __sanitizer_install_malloc_and_free_hooks([](const volatile void*, size_t) { ++allocations; },
                                            [](const volatile void*) {});
  Console console({words + 1, words + count});
  for (std::string line;; console.cycle()) {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    if (poll(&input, 1, 10) > 0) {
      if (!std::getline(std::cin, line)) {
        return EXIT_SUCCESS;
      }
      console.answer(line);
    }
  }
}
