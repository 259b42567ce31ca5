namespace Sola;

/// <summary>What a <see cref="SolaException"/> is about.</summary>
public enum SolaErrorKind
{
    InvalidArgument,
    InvalidData,
    NotFound,
    AlreadyExists,
    LimitExceeded,
    ReadFailed,
    WriteFailed,
}

/// <summary>A refusal whose message names the file or parameter, the cause and the remedy.</summary>
public sealed class SolaException : Exception
{
    internal SolaException(SolaErrorKind kind, string id, string message, Exception? cause = null)
        : base(message, cause)
    {
        Kind = kind;
        Id = id;
    }

    public SolaErrorKind Kind { get; }

    /// <summary>A stable name for the cause, which scripts can test.</summary>
    public string Id { get; }

    internal static SolaException Argument(string id, InvariantText message) =>
        new(SolaErrorKind.InvalidArgument, id, InvariantText.Of(message));

    internal static SolaException BadData(string id, InvariantText message) =>
        new(SolaErrorKind.InvalidData, id, InvariantText.Of(message));

    internal static SolaException Limit(string id, InvariantText message) =>
        new(SolaErrorKind.LimitExceeded, id, InvariantText.Of(message));
}
