#include "io/preprocessor.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <vector>

#include "io/file.h"
#include "platform/platform.h"

namespace dmgrep {
namespace {

std::vector<std::string> split_command(const std::string& command) {
  if (access(command.c_str(), X_OK) == 0) return {command};
  std::vector<std::string> words;
  for (size_t end = 0, begin = 0; (begin = command.find_first_not_of(' ', end)) != std::string::npos;) {
    end = command.find(' ', begin);
    words.push_back(command.substr(begin, end - begin));
  }
  if (words.empty()) words.push_back(command);
  return words;
}

std::vector<std::string> command_line(const std::string& command, std::string path) {
  if (path == "-") path = "/dev/stdin";
  if (path.starts_with('-')) path.insert(0, "./");  // or it would pass for an option
  std::vector<std::string> words = split_command(command);
  const std::string placeholder = "{}";
  if (std::find(words.begin() + 1, words.end(), placeholder) == words.end()) words.push_back(placeholder);
  std::replace(words.begin() + 1, words.end(), placeholder, path);
  return words;
}

class Preprocessor : public Source {
 public:
  Preprocessor(std::vector<std::string> words, int file, const std::string& name)
      : subject_(name + ": --pre " + words.front()) {
    std::array<int, 2> ends{};
    if (!platform::open_pipe(ends)) throw InputError(subject_, errno);
    output_ = Descriptor(ends[0]);
    const Descriptor write_end(ends[1]);
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, file, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, write_end.get(), STDOUT_FILENO);
    const int failure =
        posix_spawnp(&child_, arguments[0], &actions, nullptr, arguments.data(), platform::environment());
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0) throw InputError(subject_, failure);
  }

  ~Preprocessor() override {
    if (child_ == 0) return;
    kill(child_, SIGKILL);
    wait_for_child();
  }

  int descriptor() const { return output_.get(); }

  size_t read(std::span<char> buffer) override {
    const int64_t count = read_some(output_.get(), buffer);
    if (count < 0) throw InputError(subject_, errno);
    if (count == 0 && child_ != 0) {
      const int status = wait_for_child();
      if (WIFSIGNALED(status))
        throw InputError(subject_, "ended by signal " + std::to_string(WTERMSIG(status)));
      if (status != 0) throw InputError(subject_, "exit status " + std::to_string(WEXITSTATUS(status)));
    }
    return count;
  }

 private:
  int wait_for_child() {
    int status = 0;
    while (waitpid(child_, &status, 0) < 0 && errno == EINTR) {
    }
    child_ = 0;
    return status;
  }

  std::string subject_;
  Descriptor output_;
  pid_t child_ = 0;
};

}  // namespace

Preprocessed preprocess(const std::string& command, const std::string& path, int file,
                        const std::string& name) {
  auto text = std::make_unique<Preprocessor>(command_line(command, path), file, name);
  const int descriptor = text->descriptor();
  return {std::move(text), descriptor};
}

}  // namespace dmgrep
