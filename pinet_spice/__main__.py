from pinet_spice.cli.main import main

main()
