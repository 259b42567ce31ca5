namespace Sola.Forward;

/// <summary>Draws a layer of a perturbation.</summary>
internal delegate void Painter(Span<double> plane);
