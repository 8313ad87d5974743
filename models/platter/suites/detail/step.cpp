#include <platter/suites/detail/step.h>

namespace platter::detail {
namespace {

class function_step : public step {
public:
    explicit function_step(std::function<void(const callback&)> body) : body_(std::move(body)) {}
    void start(callback done) override { body_(done); }

private:
    std::function<void(const callback&)> body_;
};

class sequence_step : public step {
public:
    explicit sequence_step(std::vector<std::unique_ptr<step>> steps) : steps_(std::move(steps)) {}

    void start(callback done) override {
        done_ = std::move(done);
        advance();
    }

private:
    // A loop, so that a long row of steps that end at once does not deepen the stack.
    void advance() {
        while (next_ < steps_.size()) {
            starting_ = true;
            steps_[next_++]->start([this] {
                if (!std::exchange(starting_, false)) {
                    advance();
                }
            });
            if (std::exchange(starting_, false)) {
                return;
            }
        }
        done_();
    }

    std::vector<std::unique_ptr<step>> steps_;
    callback done_;
    std::size_t next_ = 0;
    bool starting_ = false;
};

class parallel_step : public step {
public:
    explicit parallel_step(std::vector<std::unique_ptr<step>> steps)
        : steps_(std::move(steps)), running_(steps_.size() + 1) {}

    void start(callback done) override {
        done_ = std::move(done);
        for (const auto& member : steps_) {
            member->start([this] { count_down(); });
        }
        count_down();
    }

private:
    void count_down() {
        if (--running_ == 0) {
            done_();
        }
    }

    std::vector<std::unique_ptr<step>> steps_;
    callback done_;
    std::size_t running_;
};

}  // namespace

std::unique_ptr<step> make_step(std::function<void(const step::callback& done)> start) {
    return std::make_unique<function_step>(std::move(start));
}

std::unique_ptr<step> in_sequence(std::vector<std::unique_ptr<step>> steps) {
    return std::make_unique<sequence_step>(std::move(steps));
}

std::unique_ptr<step> in_parallel(std::vector<std::unique_ptr<step>> steps) {
    return std::make_unique<parallel_step>(std::move(steps));
}

}  // namespace platter::detail
