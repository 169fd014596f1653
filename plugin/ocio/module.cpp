/* A view of an OpenColorIO config, as a display transform. No exception leaves this file. */
#include "source.hpp"

#include <algorithm>
#include <cstdio>
#include <hexr/formats.h>
#include <map>
#include <memory>
#include <mutex>
#include <strings.h>
#include <vector>

namespace
{

struct view {
    ocio::ConstConfigRcPtr config;
    std::string display, name, identity;
    std::mutex lock;
    std::map<std::string, ocio::ConstCPUProcessorRcPtr> processors; /* by their cache IDs */
};

struct not_found : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/* OpenColorIO's messages run over several lines, and quote the config. */
void copy_line(const char *text, char *line, size_t size)
{
    (void)std::snprintf(line, size, "%s", text);
    for (; *line != '\0'; line++) {
        *line = static_cast<unsigned char>(*line) < ' ' || *line == '\x7f' ? ' ' : *line;
    }
}

hexr_status fail(hexr_status status, const char *message, hexr_error *error)
{
    if (error != nullptr) {
        *error = hexr_error{};
        error->status = status;
        copy_line(message, error->message, sizeof error->message);
    }
    return status;
}

template <typename Work> hexr_status guard(hexr_error *error, Work work)
{
    try {
        work();
        return HEXR_OK;
    } catch (const std::bad_alloc &) {
        return fail(HEXR_ERROR_MEMORY, "out of memory", error);
    } catch (const not_found &failure) {
        return fail(HEXR_ERROR_NOT_FOUND, failure.what(), error);
    } catch (const std::exception &failure) {
        char message[sizeof error->message];
        (void)std::snprintf(message, sizeof message, "OpenColorIO: %s", failure.what());
        return fail(HEXR_ERROR_ARGUMENT, message, error);
    }
}

using names = std::vector<std::string>;

std::string join(const names &list)
{
    std::string text;
    for (const std::string &name : list) {
        text += (text.empty() ? "\"" : ", \"") + name + "\"";
    }
    return text;
}

/* The list's own spelling of a name, or nothing. */
std::string find_in(const names &list, const char *name)
{
    const auto found = std::find_if(list.begin(), list.end(), [name](const std::string &each) {
        return strcasecmp(each.c_str(), name) == 0;
    });
    return found != list.end() ? *found : "";
}

/* Both lists start with the default. */
names displays_of(const ocio::ConstConfigRcPtr &config)
{
    names list;
    for (int i = 0; i < config->getNumDisplays(); i++) {
        list.emplace_back(config->getDisplay(i));
    }
    return list;
}

names views_of(const ocio::ConstConfigRcPtr &config, const std::string &display)
{
    names list;
    for (int i = 0; i < config->getNumViews(display.c_str()); i++) {
        list.emplace_back(config->getView(display.c_str(), i));
    }
    return list;
}

/* Without a display, a view is looked for on each in turn. */
void choose(view &self, const hexr_ocio_options &options)
{
    names displays = displays_of(self.config);
    if (displays.empty()) {
        throw not_found("the OpenColorIO config has no displays");
    }
    if (options.display != nullptr) {
        const std::string found = find_in(displays, options.display);
        if (found.empty()) {
            throw not_found(std::string("there is no display \"") + options.display +
                            "\"; the config has " + join(displays));
        }
        displays = {found};
    }
    std::string choices;
    for (const std::string &display : displays) {
        const names views = views_of(self.config, display);
        self.display = display;
        self.name = options.view != nullptr ? find_in(views, options.view)
                                            : self.config->getDefaultView(display.c_str());
        if (!self.name.empty()) {
            return;
        }
        choices += "; the display \"" + display + "\" has " + join(views);
    }
    throw not_found(std::string("there is no view \"") +
                    (options.view != nullptr ? options.view : "") + "\"" + choices);
}

/* A config does not say how a file is to be tagged for a display, so its name must. */
hexr_encoding encoding_of(std::string display)
{
    std::transform(display.begin(), display.end(), display.begin(), [](char letter) {
        return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
    });
    const auto has = [&display](const char *word) {
        return display.find(word) != std::string::npos;
    };
    if (has("2100") && has("PQ")) {
        return HEXR_ENCODING_PQ;
    }
    return has("SRGB") ? HEXR_ENCODING_SRGB : HEXR_ENCODING_DATA;
}

ocio::ConstProcessorRcPtr make_processor(const view &self, const source_space &source)
{
    const ocio::GroupTransformRcPtr steps = ocio::GroupTransform::Create();
    if (source.matrix != nullptr) {
        steps->appendTransform(source.matrix);
    }
    const ocio::DisplayViewTransformRcPtr showing = ocio::DisplayViewTransform::Create();
    showing->setSrc(source.name.c_str());
    showing->setDisplay(self.display.c_str());
    showing->setView(self.name.c_str());
    steps->appendTransform(showing);
    return self.config->getProcessor(steps);
}

hexr_status prepare(void *user, const hexr_display_input *input, const void **prepared,
                    hexr_error *error)
{
    view &self = *static_cast<view *>(user);
    return guard(error, [&] {
        const std::lock_guard<std::mutex> locked(self.lock);
        const source_space source = find_source(self.config, *input);
        const ocio::ConstProcessorRcPtr processor = make_processor(self, source);
        ocio::ConstCPUProcessorRcPtr &kept = self.processors[processor->getCacheID()];
        if (kept == nullptr) {
            kept = processor->getDefaultCPUProcessor();
        }
        *prepared = kept.get();
        if (!source.warning.empty() && input->context->warning != nullptr) {
            input->context->warning(input->context->user, source.warning.c_str());
        }
    });
}

/* Packed RGBA is the one layout that OpenColorIO works on in place. Should it fail to allocate
 * all the same, it can still take single pixels. */
void apply(const void *prepared, float *red, float *green, float *blue, size_t count)
{
    const auto *processor = static_cast<const ocio::CPUProcessor *>(prepared);
    const size_t most = 256;
    float pixels[most][4];
    for (size_t first = 0; first < count; first += most) {
        const size_t size = std::min(most, count - first);
        for (size_t i = 0; i < size; i++) {
            pixels[i][0] = red[first + i];
            pixels[i][1] = green[first + i];
            pixels[i][2] = blue[first + i];
            pixels[i][3] = 1;
        }
        const hexr_status status = guard(nullptr, [&] {
            ocio::PackedImageDesc row(pixels, static_cast<long>(size), 1, 4);
            processor->apply(row);
        });
        for (size_t i = 0; i < size; i++) {
            if (status != HEXR_OK) {
                processor->applyRGBA(pixels[i]);
            }
            red[first + i] = pixels[i][0];
            green[first + i] = pixels[i][1];
            blue[first + i] = pixels[i][2];
        }
    }
}

void close_view(void *user)
{
    delete static_cast<view *>(user);
}

} // namespace

/* The number is that of the structs' layout, which is libhexr's major version. */
extern "C" HEXR_API hexr_status hexr_ocio_module_1(const hexr_ocio_options *options,
                                                   hexr_display_transform *transform,
                                                   hexr_error *error)
{
    return guard(error, [&] {
        auto self = std::make_unique<view>();
        self->config = ocio::Config::CreateFromFile(options->config);
        choose(*self, *options);
        self->identity = self->display + "/" + self->name + " " + self->config->getCacheID();
        transform->prepare = prepare;
        transform->apply = apply;
        transform->close = close_view;
        transform->encoding = encoding_of(self->display);
        transform->identity = self->identity.c_str();
        transform->user = self.release();
    });
}
