@{
    RootModule        = 'Sola.PowerShell.dll'
    ModuleVersion     = '1.0.0'
    GUID              = 'cb70141d-e937-479d-8870-f214720036f2'
    Author            = 'The Sola developers'
    Description       = 'Multichannel 3D SOLA inversions of helioseismic travel times.'
    PowerShellVersion = '7.6'
    CmdletsToExport   = '*'
}
