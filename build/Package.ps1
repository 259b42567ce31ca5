# Packs the module and the library, and installs the module.

function Build-Package {
    Build-ModulePackage
    Invoke-Program dotnet 'pack', (Get-RepositoryPath src/Sola.Core), '--configuration', 'Release', '--no-build',
        '--output', (Get-RepositoryPath out/nuget), '--verbosity', 'quiet'
    Write-Information "Wrote out/nuget/Sola.Core.$(Get-Property Directory.Build.props Version).nupkg"
}

function Build-ModulePackage {
    $name = "Sola.$(Get-Property Directory.Build.props Version).nupkg"
    [IO.File]::Delete((Get-RepositoryPath "out/$name"))
    Compress-PSResource -Path (Get-RepositoryPath out/Sola) -DestinationPath (Get-RepositoryPath out)
    Write-Information "Wrote out/$name"
}

# Through PSResourceGet, so that Get-InstalledPSResource and Uninstall-PSResource know the module.
function Install-ForUser {
    Build-ModulePackage

    # In a new home that lacks this folder, PSResourceGet would keep its list of repositories in the current one.
    $null = [Environment]::GetFolderPath('LocalApplicationData', 'Create')
    $repository = "Sola-$([guid]::NewGuid())"
    Register-PSResourceRepository -Name $repository -Uri (Get-RepositoryPath out) -Trusted
    try {
        $version = Get-Property Directory.Build.props Version
        $package = @{ Name = 'Sola'; Version = $version; Repository = $repository; Quiet = $true; PassThru = $true }

        # PowerShell looks for modules under XDG_DATA_HOME, but Install-PSResource ignores it.
        $installed = if ($env:XDG_DATA_HOME -and -not $IsWindows) {
            $modules = [IO.Directory]::CreateDirectory("$env:XDG_DATA_HOME/powershell/Modules")
            Save-PSResource @package -IncludeXml -Path $modules.FullName
        }
        else {
            Install-PSResource @package -Scope CurrentUser -Reinstall
        }
        Write-Information "Installed Sola $version in $($installed.InstalledLocation)"
    }
    finally {
        Unregister-PSResourceRepository -Name $repository
    }
}
