namespace Sola.PowerShell.Binding;

/// <summary>Superseded by <see cref="OneNumberAttribute"/> and <see cref="NumbersAttribute"/>.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NumberAttribute : NumbersAttribute;
