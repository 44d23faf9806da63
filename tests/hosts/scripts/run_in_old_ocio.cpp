// Runs jobs through a real OpenColorIO 1.1 or 2.0, which have no Python package.
// Each line of FOLDER/jobs is a kind, three names and $SHOT, with tabs between. Job N reads floats from N.in.
#include <OpenColorIO/OpenColorIO.h>

#include <fstream>
#include <iostream>
#include <sstream>
#include <vector>

namespace ocio = OCIO_NAMESPACE;
using std::string;

static ocio::TransformRcPtr named(ocio::ConstConfigRcPtr config, const std::vector<string> &job) {
    const char *source = job[1].c_str(), *second = job[2].c_str(), *third = job[3].c_str();
    if (job[0] == "look") {
        auto look = ocio::LookTransform::Create();
        look->setSrc(source), look->setDst(source), look->setLooks(second);
        return look;
    }
    auto space = ocio::ColorSpaceTransform::Create();
    space->setSrc(source), space->setDst(second);
    if (job[0] == "space") return space;
#if OCIO_VERSION_HEX < 0x02000000
    if (job[0] == "inverse") {  // its hosts convert from the view's colour space
        space->setSrc(config->getDisplayColorSpaceName(second, third)), space->setDst(source);
        return space;
    }
    auto view = ocio::DisplayTransform::Create();
    view->setInputColorSpaceName(source);
#else
    auto view = ocio::DisplayViewTransform::Create();
    view->setSrc(source);
    if (job[0] == "inverse") view->setDirection(ocio::TRANSFORM_DIR_INVERSE);
#endif
    view->setDisplay(second), view->setView(third);
    return view;
}

static void run(ocio::ConstProcessorRcPtr processor, const string &kind, const string &stem) {
    std::ifstream in(stem + ".in", std::ios::binary | std::ios::ate);
    std::vector<float> values(in.tellg() / sizeof(float));
    in.seekg(0).read(reinterpret_cast<char *>(values.data()), values.size() * sizeof(float));
    ocio::PackedImageDesc image(values.data(), values.size() / 3, 1, 3);
#if OCIO_VERSION_HEX < 0x02000000
    if (kind.find("gpu") == 0) {  // such as gpu32: it writes the shader and its 3D LUT
        ocio::GpuShaderDesc shader;
        const int size = std::stoi(kind.substr(3));
        shader.setLanguage(ocio::GPU_LANGUAGE_GLSL_1_3), shader.setFunctionName("shade");
        shader.setLut3DEdgeLen(size);
        values.resize(3 * size * size * size);
        processor->getGpuLut3D(values.data(), shader);
        std::ofstream(stem + ".glsl") << processor->getGpuShaderText(shader);
    } else {
        processor->apply(image);
    }
#else
    processor->getDefaultCPUProcessor()->apply(image);
#endif
    std::ofstream(stem + ".out", std::ios::binary)
        .write(reinterpret_cast<char *>(values.data()), values.size() * sizeof(float));
}

int main(int, char **arguments) {
    const auto config = ocio::Config::CreateFromFile(arguments[1]);
#if OCIO_VERSION_HEX < 0x02000000
    config->sanityCheck();
#else
    config->validate();
#endif
    const char *display = config->getDefaultDisplay();
    std::cout << display << "\t" << config->getDefaultView(display) << "\n";
    const string folder = string(arguments[2]) + "/";
    std::ifstream jobs(folder + "jobs");
    string line, word;
    for (int index = 0; std::getline(jobs, line); ++index) {
        std::vector<string> job;
        for (std::istringstream words(line + "\t"); std::getline(words, word, '\t');) job.push_back(word);
        auto context = config->getCurrentContext()->createEditableCopy();
        if (!job[4].empty()) context->setStringVar("SHOT", job[4].c_str());
        const string stem = folder + std::to_string(index);
        try {
            run(config->getProcessor(context, named(config, job), ocio::TRANSFORM_DIR_FORWARD), job[0], stem);
        } catch (const std::exception &error) {
            std::ofstream(stem + ".error") << error.what();
        }
    }
}
