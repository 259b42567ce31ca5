// Inverts for vx at three depths, with a noise of 30 m/s. Arguments: a kernel file and a noise file.
using Sola;
using Sola.Data;
using Sola.Formats;
using Sola.Inversion;

if (args is not [string kernelPath, string noisePath])
{
    Console.Error.WriteLine("Give two files: kernels.fits noise.fits");
    return 2;
}

try
{
    KernelSet kernels = SolaFile.ReadKernels(kernelPath);
    NoiseCovariance noise = SolaFile.ReadNoise(noisePath);
    double[] depths = [1, 2, 3.5];
    Target[] targets = [.. depths.Select(depth => Target.Gaussian("vx", depth, fwhm: 15, depthFwhm: 2))];
    RunContext context = new() { Warning = Console.Error.WriteLine };

    foreach (
        InversionResult result in Solver.Invert(kernels, noise, targets, TradeOff.FromNoiseLevel(30), context: context)
    )
    {
        Console.WriteLine(
            $"{result.Target}: noise {result.Noise:F1} {result.Unit} ({result.MapNoise:F1} in a map), relative misfit "
                + $"{result.RelativeMisfit:F3}"
        );
    }

    return 0;
}
catch (SolaException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
